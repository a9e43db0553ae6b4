/**
 * Whether searching a text with a regular expression comes to an end soon, so that a build cannot hang on one. The
 * search is made here by backtracking, in the language's order, only to count its steps. The engine then gives the result.
 */
import { RegExpParser, type AST } from '@eslint-community/regexpp';

const MAX_STEPS = 200_000;
const STEPS_PER_EFFORT = 10;
/** Each step of a match that is under way is a frame of the stack. */
const MAX_DEPTH = 1_500;

class TooLong {}

type Next = (position: number) => boolean;

class Search {
  private steps = 0;
  private depth = 0;
  private readonly captures = new Map<AST.Node, string>();
  private readonly atoms = new Map<AST.Node, RegExp>();

  constructor(
    private readonly text: string,
    private readonly flags: string,
    private readonly spend: () => void,
  ) {}

  from(tree: AST.Pattern, position: number): void {
    this.captures.clear();
    this.match(tree, position, () => true);
  }

  private match(node: AST.Node, position: number, next: Next): boolean {
    if (++this.steps > MAX_STEPS || ++this.depth > MAX_DEPTH) throw new TooLong();
    if (this.steps % STEPS_PER_EFFORT === 0) this.spend();
    const found = this.step(node, position, next);
    this.depth--;
    return found;
  }

  private step(node: AST.Node, position: number, next: Next): boolean {
    const either = (alternatives: AST.Node[], then: Next): boolean =>
      alternatives.some((item) => this.match(item, position, then));
    switch (node.type) {
      case 'Pattern':
      case 'Group':
        if (node.type === 'Group' && node.modifiers) throw new TooLong();
        return either(node.alternatives, next);
      case 'CapturingGroup':
        return either(node.alternatives, (end) =>
          this.withCaptures([[node, this.text.slice(position, end)]], () => next(end)),
        );
      case 'Alternative': {
        const from = (i: number, at: number): boolean =>
          node.elements[i] ? this.match(node.elements[i], at, (end) => from(i + 1, end)) : next(at);
        return from(0, position);
      }
      case 'Quantifier':
        return this.repeat(node, 0, position, next);
      case 'Backreference': {
        const wanted = [node.resolved]
          .flat()
          .map((group) => this.captures.get(group) ?? '')
          .join('');
        const fold = (text: string): string => (this.flags.includes('i') ? text.toLowerCase() : text);
        return fold(this.text).startsWith(fold(wanted), position) && next(position + wanted.length);
      }
      default:
        if (node.type !== 'Assertion' || !('alternatives' in node)) return this.atom(node, position, next);
        // One that looks behind goes the other way, and is left to the engine if it has no choices.
        if (node.kind === 'lookbehind' && /[*+{\\]/.test(node.raw.replace(/\\[^\dk]/g, ''))) throw new TooLong();
        if (node.kind === 'lookbehind') return this.atom(node, position, next);
        return either(node.alternatives, () => true) !== node.negate && next(position);
    }
  }

  private repeat(node: AST.Quantifier, count: number, position: number, next: Next): boolean {
    const inner = [...this.captures.keys()].filter(({ start, end }) => start >= node.start && end <= node.end);
    const again: Next = (end) => (end > position || count < node.min) && this.repeat(node, count + 1, end, next);
    const more = (): boolean =>
      count < node.max &&
      this.withCaptures(
        inner.map((group) => [group, '']),
        () => this.match(node.element, position, again),
      );
    if (count < node.min) return more();
    return node.greedy ? more() || next(position) : next(position) || more();
  }

  /** They are taken back if `body` fails. */
  private withCaptures(changes: [AST.Node, string][], body: () => boolean): boolean {
    const old = changes.map(([group]) => [group, this.captures.get(group) ?? ''] as const);
    for (const [group, text] of changes) this.captures.set(group, text);
    if (body()) return true;
    for (const [group, text] of old) this.captures.set(group, text);
    return false;
  }

  private atom(node: AST.Node, position: number, next: Next): boolean {
    const escaped = (code: number): string =>
      this.flags.includes('u') ? `\\u{${code.toString(16)}}` : `\\u${code.toString(16).padStart(4, '0')}`;
    const atom =
      this.atoms.get(node) ??
      new RegExp(node.type === 'Character' ? escaped(node.value) : node.raw, `${this.flags.replace('g', '')}y`);
    this.atoms.set(node, Object.assign(atom, { lastIndex: position }));
    return atom.test(this.text) && next(atom.lastIndex);
  }
}

/** It tries every position, which is as much as any method does. */
export function endsSoon(
  { pattern, flags }: { pattern: string; flags: string },
  text: string,
  spend: () => void,
): boolean {
  // Unicode properties vary by engine.
  if (/\\p\{/i.test(pattern)) return false;
  const tree = new RegExpParser().parsePattern(pattern, 0, pattern.length, { unicode: flags.includes('u') });
  const search = new Search(text, flags, spend);
  try {
    for (let position = 0; position <= text.length; position++) search.from(tree, position);
  } catch (error) {
    if (error instanceof TooLong) return false;
    throw error;
  }
  return true;
}
