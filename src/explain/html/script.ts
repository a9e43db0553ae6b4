/** What runs in the page. `start` is sent as its own text, so it may use nothing from outside itself. */

// The `dom` library would declare `name`, `location` and hundreds more for every file of the package.
interface Element {
  id: string;
  hidden: boolean;
  tabIndex: number;
  textContent: string;
  title: string;
  dataset: { link?: string; show?: string };
  classList: { add(name: string): void; remove(...names: string[]): void };
  closest(selector: string): Element | null;
  querySelectorAll(selector: string): Iterable<Element>;
  setAttribute(name: string, value: string): void;
  getClientRects(): ArrayLike<Box>;
  getBoundingClientRect(): Box;
  scrollBy(x: number, y: number): void;
  focus(): void;
  addEventListener(type: string, listener: (event: PageEvent) => void): void;
}

type Box = Record<'top' | 'right' | 'bottom' | 'left', number>;

interface PageEvent extends Record<'altKey' | 'ctrlKey' | 'metaKey' | 'shiftKey', boolean> {
  target: Element;
  key: string;
  preventDefault(): void;
}

interface Page {
  document: { body: Element };
  location: { hash: string; replace(url: string): void };
  addEventListener(type: string, listener: () => void): void;
}

function start(page: Page): void {
  const all = (selector: string, root = page.document.body): Element[] => [...root.querySelectorAll(selector)];
  const tabs = all('[role=tab]');
  const panels = all('[role=tabpanel]');
  const status = all('#status')[0] as Element;
  let current: Element | undefined;
  let counterparts: Element[] = [];

  function show(index: number): void {
    point(undefined);
    tabs.forEach((tab, other) => {
      tab.setAttribute('aria-selected', String(other === index));
      tab.tabIndex = other === index ? 0 : -1;
      (panels[other] as Element).hidden = other !== index;
    });
  }

  function pick(index: number): void {
    show(index);
    tabs[index]?.focus();
    page.location.replace(`#v${index + 1}`);
  }

  function showFromAddress(): void {
    const index = tabs.findIndex((tab) => tab.id === `tab-${page.location.hash.slice(1)}`);
    if (tabs[index]?.tabIndex !== 0 || panels[index]?.hidden) show(Math.max(index, 0));
  }

  function paneOf(piece: Element): Element {
    return piece.closest('.pane') as Element;
  }

  function boxOf(piece: Element): Box {
    return piece.getClientRects()[0] ?? piece.getBoundingClientRect();
  }

  /** How far its pane must scroll to show the start of a piece, clear of the heading and the line numbers. */
  function distanceTo(piece: Element): [number, number] {
    const box = boxOf(piece);
    const view = paneOf(piece).getBoundingClientRect();
    const isBeside = box.left < view.left + 48 || box.left > view.right - 48;
    const isBeyond = box.top < view.top + 36 || box.bottom > view.bottom - 8;
    return [
      isBeside ? box.left - (view.left + view.right) / 2 : 0,
      isBeyond ? box.top - (view.top + view.bottom) / 2 : 0,
    ];
  }

  function reveal(pieces: Element[]): void {
    const [first] = pieces;
    if (!first || pieces.some((piece) => distanceTo(piece).every((distance) => distance === 0))) return;
    paneOf(first).scrollBy(...distanceTo(first));
  }

  function point(piece: Element | undefined): void {
    // A stay that was picked from its list is lit too, with no current piece.
    if (piece && piece === current) return;
    for (const lit of all('.lit')) lit.classList.remove('lit', 'current');
    current = piece;
    counterparts = [];
    status.textContent = '';
    status.classList.remove('why');
    if (!piece) return;

    const selector = (piece.dataset.link ?? '').replace(/\d+/g, '[data-link~="$&"]').replaceAll(' ', ',');
    const linked = all(selector, piece.closest('.panes') as Element);
    for (const other of linked) other.classList.add('lit');
    piece.classList.add('current');
    counterparts = linked.filter((other) => paneOf(other) !== paneOf(piece));
    reveal(counterparts);

    const brief = ({ textContent }: Element): string =>
      textContent.replace(/\s+/g, ' ').replace(/^(.{32}).{2,}/u, '$1…');
    const verb = piece.closest('.source') ? 'became' : 'came from';
    const more = counterparts.length > 1 ? ` and ${counterparts.length - 1} more` : '';
    const why = whyLeft(piece);
    if (why) status.classList.add('why');
    status.textContent = why ?? `${brief(piece)}  ${verb}  ${brief(counterparts[0] ?? piece)}${more}`;
  }

  /** Why a piece is left to run time, if all of it is. */
  function whyLeft(piece: Element): string | undefined {
    const marks = all('[data-stay]', piece);
    const ink = (parts: Element[]): string => parts.map(({ textContent }) => textContent.replace(/\s/g, '')).join('');
    if (ink(marks) !== ink([piece])) return undefined;
    // A title has a line for each stay around its text, innermost first.
    const reasons = marks.map(({ title }) => title.split('\n'));
    return reasons[0]?.find((reason) => reasons.every((others) => others.includes(reason)));
  }

  function showStay(button: Element): void {
    point(undefined);
    const marks = all(`[data-stay~="${button.dataset.show}"]`, button.closest('[role=tabpanel]') as Element);
    for (const mark of marks) mark.classList.add('lit');
    reveal(marks.slice(0, 1));
  }

  /** Left and right go through every piece, outer before inner. Up and down go to the first piece of a line. */
  function pieceAfter(key: string, pane: Element): Element | undefined {
    const pieces = all('[data-link]', pane);
    if (key === 'End') return pieces.at(-1);
    if (key === 'Home' || !current || paneOf(current) !== pane) return pieces[0];
    if (key === 'ArrowRight' || key === 'ArrowLeft')
      return pieces[pieces.indexOf(current) + (key === 'ArrowLeft' ? -1 : 1)];
    // By the middle, since a lit piece is taller.
    const lineOf = (piece: Element): number => (boxOf(piece).top + boxOf(piece).bottom) / 2;
    const line = lineOf(current);
    if (key === 'ArrowDown') return pieces.find((piece) => lineOf(piece) > line + 1);
    const above = pieces.findLast((piece) => lineOf(piece) < line - 1);
    return above && pieces.find((piece) => lineOf(piece) > lineOf(above) - 1);
  }

  function onKeys(element: Element, keys: RegExp, handle: (key: string) => void): void {
    element.addEventListener('keydown', (event) => {
      if (!keys.test(event.key) || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      handle(event.key);
    });
  }

  tabs.forEach((tab, index) => {
    tab.addEventListener('click', () => pick(index));
    onKeys(tab, /^(Arrow(Up|Down)|Home|End)$/, (key) => {
      const step = key === 'ArrowUp' ? tabs.length - 1 : 1;
      pick(key === 'Home' ? 0 : key === 'End' ? tabs.length - 1 : (index + step) % tabs.length);
    });
  });

  for (const button of all('[data-show]')) {
    for (const type of ['click', 'focus']) button.addEventListener(type, () => showStay(button));
  }

  for (const pane of all('.pane')) {
    // Not `mouseover`, which also fires when the keys scroll code under a resting pointer.
    for (const type of ['mousemove', 'click']) {
      pane.addEventListener(type, ({ target }) => {
        point((!target.closest('.pruned') && target.closest('[data-link]')) || undefined);
      });
    }
    pane.addEventListener('mouseleave', () => point(undefined));
    onKeys(pane, /^(Arrow.*|Home|End|Enter|Escape)$/, (key) => {
      if (key === 'Escape') return point(undefined);
      const piece = key === 'Enter' ? counterparts[0] : pieceAfter(key, pane);
      if (!piece) return;
      paneOf(piece).focus();
      reveal([piece]);
      point(piece);
    });
  }

  page.addEventListener('hashchange', showFromAddress);
  showFromAddress();
}

export const SCRIPT = `(${start.toString()})(window);`;
