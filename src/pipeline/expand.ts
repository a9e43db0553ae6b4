/** The first step: unrolls the loops round calls of the API, as `requests/loops.ts` describes. */
import type { types as t } from '@babel/core';
import { analyse } from '../analysis/analyse';
import type { Compiled, FileState } from '../emit/draft';
import { findUnused, removeUnused } from '../emit/unused';
import { Abandon, untilSettled } from '../evaluate/state/plan';
import { ApiUses } from '../requests/find';
import { copiesIn, findLoops, wrapLoop, type Expansion } from '../requests/loops';
import { siteOf, type Site } from '../requests/site';
import * as b from '../residual/build';
import { bodyOf } from '../residual/tidy/usage';
import { isCall, isFunction, statementsOf, type Call } from '../syntax/shapes';
import { mapChildren, walk } from '../syntax/tree';
import type { FileRun } from './file-run';
import { Round } from './round';

type Compile = (site: Site, file: FileState) => Compiled | Abandon;

/** Says whether it has touched the tree. */
export function expandLoops(file: FileRun, uses: ApiUses, compile: Compile): boolean {
  const calls = [...uses.calls].flatMap(([call, kind]) =>
    kind === 'specialize' && 'callee' in call && call.callee.type === 'Identifier' ? (call as Call) : [],
  );
  const loops = [...findLoops(calls, uses.analysis)].filter(([loop, [call]]) => {
    const binding = call && uses.analysis.bindings.get(call.callee);
    return binding && !binding.scope.parent
      ? true
      : binding && !uses.analysis.contains(loop, binding.scope.node) && uses.analysis.contains(loop, call);
  });
  const expansions = loops.map(([loop, inner]) => wrapLoop(loop, inner, uses.analysis));
  try {
    if (expansions.length > 0) untilSettled(() => unroll(file, expansions, compile));
  } finally {
    // Those that are still there have come to nothing.
    for (const { parent, standIn, original } of expansions)
      mapChildren(parent, (child) => (child === standIn ? original : child));
  }
  return expansions.length > 0;
}

function unroll(file: FileRun, expansions: readonly Expansion[], compile: Compile): void {
  const analysis = (file.analysis = analyse(file.program, file.graph.filename));
  const round = new Round(
    file,
    new ApiUses(analysis, file.sources, file.barrels),
    expansions.flatMap(({ inner }) => inner),
  );
  const { variants, effort, outputSize } = file.limits;
  // A factory's calls share the limits of the one call of the API that is written.
  const spent = new Map<t.Node | undefined, { copies: number; steps: number; size: number }>();
  const done = expansions.flatMap((expansion) => {
    const total = spent.get(expansion.inner[0]) ?? { copies: 0, steps: 0, size: 0 };
    spent.set(expansion.inner[0], total);
    if (total.steps > effort || total.size > outputSize) return [];
    const compiled = compile(siteOf(expansion.call, 'specialize', analysis), round);
    total.steps += compiled instanceof Abandon ? Infinity : compiled.steps;
    const fn = compiled instanceof Abandon || compiled.factory ? undefined : compiled.variants[0]?.node;
    const copies = fn && copiesIn(fn, expansion);
    if (!copies || compiled instanceof Abandon) return [];
    total.copies += copies.length;
    walk(fn, () => void total.size++);
    return total.copies <= variants * expansion.inner.length ? [{ expansion, compiled, fn }] : [];
  });
  round.checkLessons();
  if (done.length === 0) return;
  for (const { expansion, compiled, fn } of done) {
    round.replaced.set(expansion.standIn, compiled.mentions);
    walk(fn, (node) => void (isCall(node) && file.copied.add(node.loc)));
    for (const call of expansion.inner) if (analysis.contains(expansion.standIn, call)) file.unrolled.add(call.loc);
  }
  const unused = findUnused(round);
  round.commit((edits) => {
    for (const { expansion, compiled, fn } of done) {
      const code = unwrapped(expansion, compiled.expression, fn);
      edits.insertBefore(analysis.statementAround(expansion.standIn), compiled.prelude);
      edits.replace(expansion.standIn, code);
      if (code.type === 'BlockStatement') file.loopBodies.set(code, expansion.parent);
    }
    round.linker.addImports(edits, round.uses.quote, round.taken);
    removeUnused(unused, analysis, edits, file.graph);
    edits.apply();
  });
}

/** The code of the function, where it can do without being in one. */
function unwrapped({ original }: Expansion, expression: t.Expression, { body }: t.Function): t.Node {
  const run = Object.assign(b.call(expression, []), { loc: original.loc });
  const isBare = 'body' in expression && expression.body === body;
  if (!original.type.endsWith('Statement')) {
    const [first] = body.type === 'BlockStatement' && body.directives.length === 0 ? body.body : [];
    const value = first?.type === 'ReturnStatement' && bodyOf(body as t.Statement).length === 1 ? first.argument : body;
    // Anything else could gain a name or a `this` where it lands.
    return isBare && value && /^(Array|Call|Object)Expression$/.test(value.type) ? value : run;
  }
  const isPlain = isBare && body.type === 'BlockStatement' && body.directives.length === 0 && !needsFunction(body);
  return isPlain ? body : Object.assign(b.statement(run), { loc: original.loc });
}

function needsFunction(body: t.Node): boolean {
  let found = false;
  walk(body, (node) => {
    found ||=
      /^(ReturnStatement|FunctionDeclaration)$/.test(node.type) ||
      (node.type === 'VariableDeclaration' && node.kind === 'var');
    return !isFunction(node);
  });
  return found;
}

/** Once their calls are compiled, what the loops became seldom declares anything that needs a block. */
export function dropLoopBlocks({ loopBodies }: FileRun): void {
  for (const [block, parent] of loopBodies) {
    const list = statementsOf(parent) ?? [];
    const hasComments = !!(block.leadingComments ?? block.trailingComments ?? block.innerComments);
    if (!hasComments && list.includes(block) && !block.body.some(({ type }) => type.endsWith('Declaration')))
      list.splice(list.indexOf(block), 1, ...block.body);
  }
}
