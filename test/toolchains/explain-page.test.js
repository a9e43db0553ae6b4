// The page that `explain --html` writes, in headless Chromium.
const { pathToFileURL } = require('node:url');
const { EQUATION, IMPORT, MISS, runCommand } = require('../support/explain');
const { createScratch } = require('../support/scratch');
const { launchBrowser } = require('./support/browser');

const MARKUP = '</script></pre><img src=x onerror="document.title=1"> &amp; <!--';
const FILES = {
  'equation.js': EQUATION,
  'miss.js': MISS,
  'markup.js': `${IMPORT}
function tag(text, x) {
  // ${MARKUP}
  return text + x;
}
export default specialize.each(tag, { '${MARKUP}': '${MARKUP}' });`,
  'loop.js': `${IMPORT}
function count(o, seen) {
  for (const key of o.keys) seen[key]++;
  for (const key of o.none) seen[key]--;
  return o.loud ? seen : null;
}
// specialize-ignore
export const tally = specialize(count, { keys: ['a', 'b'], none: [], loud: process.env.LOUD });`,
  'main.js': `${IMPORT}import { scale } from './scale.js';\nexport const twice = specialize(scale, 2);`,
};

let scratch, browser, page, problems, requests;

beforeAll(async () => {
  scratch = createScratch();
  for (const [name, text] of Object.entries(FILES)) scratch.write(name, text);
  scratch.write('scale.js', 'export function scale(k, x) {\n  if (k === 1) return x;\n  return x * k;\n}');
  expect(runCommand(scratch.directory, ['explain', '--html', 'report.html', ...Object.keys(FILES)]).status).toBe(0);
  browser = await launchBrowser();
});

beforeEach(async () => {
  page = await browser.newPage();
  [problems, requests] = [[], []];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => problems.push(message.text()));
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(scratch.resolve('report.html')).href);
});

afterEach(async () => {
  await page.close();
  expect(problems).toEqual([]);
  expect(requests.filter((url) => !/report\.html|^data:/.test(url))).toEqual([]);
});

afterAll(async () => {
  await browser?.close();
  scratch.remove();
});

const shown = (selector) => page.locator(`[role=tabpanel]:not([hidden]) ${selector}`);
const textsOf = (selector) => shown(selector).allTextContents();
const joined = async (selector) => (await textsOf(selector)).join('');
const pick = (name) => page.getByRole('tab', { name }).click();
const styleOf = (locator, property) =>
  locator.first().evaluate((node, name) => globalThis.getComputedStyle(node)[name], property);

test('picking a variant shows its code, and greys out what it does not need', async () => {
  expect(await joined('.generated pre code')).toContain('return Math.abs(a) + b;');
  expect(await joined('.source .pruned')).toMatch(/if \(!sum\) return a \*\* c;.*product \? a \+ b \* c :/s);
  expect(await joined('.source .pruned')).not.toContain('abs');
  expect(await styleOf(shown('.source .pruned'), 'color')).not.toBe(await styleOf(shown('.source pre code'), 'color'));

  await pick('raised');
  expect(await joined('.generated pre code')).toContain('return a ** c;');
  expect(await joined('.source .pruned')).toContain('Math.abs(a) + b');
  expect(await joined('.source .pruned')).not.toContain('**');

  await page.reload();
  expect(await joined('h2 code')).toBe('raised');
});

test.each([
  ['source', 'generated'],
  ['generated', 'source'],
])('pointing at %s code lights up the %s code', async (from, to) => {
  await shown(`.${from}`).getByText('abs', { exact: true }).hover();
  expect(await textsOf(`.${to} .lit`)).toEqual(['abs']);
  expect(await styleOf(shown(`.${to} .lit`), 'backgroundColor')).not.toBe('rgba(0, 0, 0, 0)');
  await page.locator('h1').hover();
  expect(await textsOf('.lit')).toEqual([]);
});

test('the keyboard does all of it', async () => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press('Tab', 'ArrowDown');
  expect(await joined('h2 code')).toBe('raised');
  await press('Tab', 'Home', 'ArrowDown', 'ArrowRight');
  expect(await textsOf('.source .current')).toEqual(['a ** c']);
  expect(await textsOf('.generated .lit')).toEqual(['a ** c']);
  expect(await page.getByRole('status').textContent()).toMatch(/a \*\* c +became +a \*\* c/);
  await press('Enter');
  expect(await textsOf('.generated:focus .current')).toEqual(['a ** c']);
  await press('Escape');
  expect(await textsOf('.lit')).toEqual([]);
});

test('it follows the light or dark setting', async () => {
  const brightness = async (property) => Number(/\d+/.exec(await styleOf(page.locator('body'), property)));
  await page.emulateMedia({ colorScheme: 'light' });
  expect((await brightness('backgroundColor')) - (await brightness('color'))).toBeGreaterThan(150);
  await page.emulateMedia({ colorScheme: 'dark' });
  expect((await brightness('color')) - (await brightness('backgroundColor'))).toBeGreaterThan(150);
});

test('a miss is shown with its remedy', async () => {
  await pick('step');
  expect(await joined('.miss')).toMatch(/unknown-flag.*specialize\.select/s);
});

test('what a miss leaves is marked on the template, and says why', async () => {
  await pick('step');
  expect(await textsOf('.source code .stays')).toEqual(['drag']);
  expect(await textsOf('.source .lines .stays')).toEqual(['4']);
  expect(await styleOf(shown('.source code .stays'), 'textDecorationStyle')).toBe('wavy');
  await shown('.source code .stays').hover();
  expect(await page.getByRole('status').textContent()).toMatch(/^This branch stays: `drag` is not known/);
});

test('the list under a miss leads to each place, by keyboard too', async () => {
  await pick('step');
  await page.keyboard.press('Tab');
  expect(await textsOf('button:focus')).toEqual(['branch drag miss.js:4:10']);
  expect(await textsOf('.source .lit')).toEqual(['drag']);
});

test('an accepted miss is marked as such', async () => {
  await pick('tally 1 accepted');
  expect(await joined('.miss strong')).toMatch(/^accepted: /);
  expect(await joined('.source code .stays.accepted')).toBe('o.loud');
  expect(await styleOf(shown('.source code .stays'), 'textDecorationStyle')).toBe('dashed');
});

test('an unrolled loop is not grey, unless it ran zero times', async () => {
  await pick('tally');
  expect(await joined('.source .unrolled')).toMatch(/^for \(const ?key ?of o\.keys\) $/);
  expect(await joined('.source .pruned')).toContain('for (const key of o.none) seen[key]--;');
  const legend = page.locator('.legend .unrolled');
  expect(await styleOf(shown('.source .unrolled'), 'backgroundColor')).toBe(await styleOf(legend, 'backgroundColor'));
  expect(await styleOf(legend, 'backgroundColor')).not.toBe('rgba(0, 0, 0, 0)');
});

test('source text stays text', async () => {
  await pick('onerror');
  expect(await joined('h2 code')).toBe(MARKUP);
  expect(await joined('.source pre code')).toContain(`// ${MARKUP}`);
  expect(await joined('.generated pre code')).toContain(`// ${MARKUP}`);
  expect(await page.locator('img').count()).toBe(0);
  expect(await page.title()).toBe('specialize: 5 files');
});

test('a template from another file is shown from that file', async () => {
  await pick('twice');
  expect(await joined('.source h3')).toContain('scale.js:1');
  expect(await joined('.source .pruned')).toContain('if (k === 1) return x;');
  await shown('.generated pre code').getByText('2', { exact: true }).hover();
  expect(await textsOf('.source .lit')).toEqual(['k']);
});
