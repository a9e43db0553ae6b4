/** Turns problems into messages with code frames, and reports each once. */
import path from 'node:path';
import { codeFrameColumns } from '@babel/code-frame';
import type { types as t } from '@babel/core';
import type { DiagnosticDetail, StayDetail } from '../host';
import type { Limits, Location } from '../metadata';
import { staticKey } from '../syntax/shapes';
import { CATALOGUE, type MissCode, type MisuseCode, type Problem, type Wording } from './catalogue';
import { IN_PACKAGE, inUnlistedPackage } from './causes';

/** The call that a problem arose in. */
export interface Subject {
  call: t.Node;
  template: string;
  variant: string;
}

export interface Sources {
  filename: string | undefined;
  cwd: string;
  /** The text of the compiled file, or of another one that was read. */
  textOf(filename: string | undefined): string | undefined;
  /** The file that a node is from, if that is another one. */
  fileOf(node: t.Node): string | undefined;
  parentOf(node: t.Node): t.Node | undefined;
  /** The installed package that a node is in, or is read from, if the option `libraries` does not list it. */
  unlistedAt(node: t.Node): string | undefined;
  /** Whether the author has accepted the misses of a call. */
  isAccepted(call: t.Node): boolean;
}

const NOWHERE = { line: 1, column: 0 };
const MAX_QUOTE = 40;
/** Minified code would fill the screen. */
const MAX_LINE = 240;
/** These are faults of the template, the same for every call of it. */
const OF_TEMPLATE = new Set(['dynamic-scope', 'unsupported-syntax', 'out-of-reach', 'over-budget']);

/** These are mended where the knowledge is lost, whatever the flag. */
const OF_CAUSE = new Set(['not-folded', 'not-followed', 'run-time-choice']);

/** These are about code that could not be seen through. */
const OF_CODE = new Set(['template-not-visible', 'not-followed', 'not-folded', 'unknown-flag']);

export class Reporter {
  private readonly reported = new Map<string, DiagnosticDetail>();
  private readonly ignored = new Map<string, DiagnosticDetail>();
  private readonly lines = new Map<string | undefined, string[]>();

  constructor(
    private readonly sources: Sources,
    private readonly limits: Limits,
  ) {}

  get diagnostics(): DiagnosticDetail[] {
    return [...this.reported.values()];
  }

  /** The misses of calls that have a `specialize-ignore` comment. */
  get accepted(): DiagnosticDetail[] {
    return [...this.ignored.values()];
  }

  locate(node: t.Node): Location {
    const { start = NOWHERE, end = NOWHERE } = node.loc ?? {};
    const filename = this.sources.fileOf(node);
    return {
      start: { line: start.line, column: start.column },
      end: { line: end.line, column: end.column },
      ...(filename && { filename }),
    };
  }

  report(problem: Problem<MissCode>, subject: Subject): void {
    const place = (OF_CAUSE.has(problem.code) ? problem.cause : undefined) ?? problem.node ?? subject.call;
    // Every call of one function is left for the same reason.
    const callee =
      problem.code === 'not-followed' && 'callee' in place ? [this.quote(place.callee), problem.detail] : undefined;
    const key = JSON.stringify([problem.code, callee ?? this.locate(place), problem.name]);
    const call = this.locate(subject.call);
    const byKey = this.sources.isAccepted(subject.call) ? this.ignored : this.reported;
    const earlier = byKey.get(key);
    if (!earlier) return void byKey.set(key, this.describe(problem, subject));
    if (JSON.stringify(earlier.calls.at(-1)) !== JSON.stringify(call)) earlier.calls.push(call);
    earlier.stays.push(...this.staysOf(problem, subject.call));
  }

  describe(problem: Problem<MissCode | MisuseCode>, { call, template, variant }: Subject): DiagnosticDetail {
    const node = problem.node ?? call;
    const parent = this.sources.parentOf(node);
    const [cause, usual] = CATALOGUE[problem.code](problem, {
      subject: `\`${this.quote(node)}\``,
      quote: (other = node) => `\`${this.quote(other)}\``,
      flag: parent?.type === 'ObjectProperty' ? staticKey(parent) : undefined,
      template: template || 'template',
      variant: variant ? `\`${variant}\`` : 'the variant',
      place: (other = node) => {
        const { start, filename } = this.locate(other);
        return filename ? `${this.relative(filename)}:${start.line}` : `line ${start.line}`;
      },
      homeOf: (data = node) => this.homeOf(data),
      limits: this.limits,
    });
    // These remedies change the code that they point at.
    const edited = OF_TEMPLATE.has(problem.code) ? problem.code !== 'over-budget' && node : problem.cause;
    const isMarkable = problem.code === 'changeable-data' && !problem.detail;
    const isInPackage =
      !isMarkable &&
      !problem.isOfHost &&
      [edited, problem.code === 'not-followed' && problem.stays?.[0]?.node].some(
        (item) => item && this.isInstalled(item),
      );
    const own = isInPackage ? IN_PACKAGE : (problem.remedy ?? usual);
    const isOfPackage = own === IN_PACKAGE || (!problem.remedy && OF_CODE.has(problem.code));
    const suspects = isOfPackage ? [problem.cause, node, problem.stays?.[0]?.node] : [];
    const unlisted = suspects.map((item) => item && this.sources.unlistedAt(item)).find(Boolean);
    const remedy = unlisted ? inUnlistedPackage(unlisted) : own;
    const first = OF_TEMPLATE.has(problem.code) || this.sources.fileOf(node) ? call : node;
    const loc = this.locate(first);
    const others = [node, problem.cause, problem.stays?.[0]?.node].filter(
      (other): other is t.Node => !!other && other !== first,
    );
    const frames = others.map((other) => `${this.position(this.locate(other))}\n${this.frame(this.locate(other))}`);
    const message = [`${this.position(loc)} ${problem.code}: ${cause}`, this.frame(loc), ...new Set(frames), remedy]
      .filter(Boolean)
      .join('\n');
    return {
      code: problem.code,
      message,
      loc,
      cause,
      remedy,
      calls: [this.locate(call)],
      stays: this.staysOf(problem, call),
    };
  }

  private staysOf({ stays = [] }: Problem<string>, call: t.Node): StayDetail[] {
    return stays.map(({ kind, node }) => ({ kind, loc: this.locate(node), call: this.locate(call) }));
  }

  private isInstalled(node: t.Node): boolean {
    return this.sources.fileOf(node)?.split(path.sep).includes('node_modules') ?? false;
  }

  private homeOf(data: t.Node): ReturnType<Wording['homeOf']> {
    const isLiteral = (node: t.Node | undefined): boolean =>
      /^(Array|Object)(Expression|Property)$/.test(node?.type ?? '');
    let parent = this.sources.parentOf(data);
    while (parent && isLiteral(parent)) parent = this.sources.parentOf(parent);
    const isEmpty =
      data.type === 'ArrayExpression'
        ? data.elements.length === 0
        : data.type === 'ObjectExpression' && data.properties.length === 0;
    return {
      name: parent?.type === 'VariableDeclarator' && parent.id.type === 'Identifier' ? parent.id.name : undefined,
      isLiteral: isLiteral(data) && !isEmpty,
      isEditable: !this.isInstalled(data) && !this.sources.fileOf(data)?.endsWith('.json'),
    };
  }

  /** A node's source text, on one line. */
  text(node: t.Node): string {
    const { start, end, filename } = this.locate(node);
    const lines = this.linesOf(filename).slice(start.line - 1, end.line);
    const last = lines.length - 1;
    return lines
      .map((line, i) => line.slice(i === 0 ? start.column : 0, i === last ? end.column : undefined).trim())
      .join(' ');
  }

  quote(node: t.Node): string {
    const text = this.text(node) || (node.type === 'Identifier' ? node.name : node.type);
    return text.length > MAX_QUOTE ? `${text.slice(0, MAX_QUOTE - 3)}...` : text;
  }

  /** Enough of a node to find it by: a loop's head, or a value with the name that it is declared under. */
  sketch(node: t.Node): string {
    const parent = this.sources.parentOf(node);
    const isLoop = /^(For|While)/.test(node.type);
    const end = isLoop && (node as t.Loop).body.loc?.start;
    if (end && node.loc) return this.quote({ ...node, loc: { ...node.loc, end } }).trimEnd();
    return this.quote(parent?.type === 'VariableDeclarator' && /^(Array|Object)/.test(node.type) ? parent : node);
  }

  private linesOf(filename: string | undefined): string[] {
    let lines = this.lines.get(filename);
    if (!lines)
      this.lines.set(filename, (lines = this.sources.textOf(filename)?.split(/\r\n|[\n\r\u2028\u2029]/) ?? []));
    return lines;
  }

  private relative(filename: string): string {
    return path.relative(this.sources.cwd, filename).replaceAll(path.sep, '/');
  }

  private position({ start, filename = this.sources.filename }: Location): string {
    return `${filename ? this.relative(filename) : 'unknown'}:${start.line}:${start.column + 1}`;
  }

  private frame({ start, end, filename }: Location): string {
    const line = this.linesOf(filename)[start.line - 1];
    if (line === undefined) return '';
    const from = line.length > MAX_LINE ? Math.max(0, start.column - MAX_LINE / 4) : 0;
    const shown = line.slice(from, from + MAX_LINE);
    const to = Math.min(end.line === start.line ? end.column - from : Infinity, shown.length);
    const span = {
      start: { line: start.line, column: start.column - from + 1 },
      end: { line: start.line, column: to + 1 },
    };
    return codeFrameColumns('\n'.repeat(start.line - 1) + shown, span, { linesAbove: 0, linesBelow: 0 });
  }
}
