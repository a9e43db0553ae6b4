/** Names the wrappers of a file's missed calls, and puts them into the user's tree. */
import type { types as t } from '@babel/core';
import type { Missed } from '../requests/missed';
import * as b from '../residual/build';
import { at } from '../residual/notes';
import { staticKey } from '../syntax/shapes';
import { fieldsOf, walk } from '../syntax/tree';
import type { FileState } from './draft';
import type { Edits } from './edits';
import { nameInSourceMap } from './function-names';
import { Hygiene } from './hygiene';
import { toPlainSyntax } from './plain-syntax';
import { buildMaker } from './wrapper';
import { WrapperSupport } from './wrapper-support';

export interface Wrapped {
  missed: Missed;
  /** The function that the call becomes a call of. */
  maker: t.FunctionDeclaration;
  /** What all the file's makers share. Only the first has any. */
  support: t.Statement[];
}

export function buildWrappers(calls: readonly [Missed, ...Missed[]], { uses, taken }: FileState): Wrapped[] {
  const { root: scope } = uses.analysis;
  const support = new WrapperSupport(scope);
  const wrapped = calls.map((missed, i) => ({
    missed,
    maker: buildMaker(missed, support),
    support: i === 0 ? support.declarations : [],
  }));
  const root = b.block([...support.declarations, ...wrapped.map(({ maker }) => maker)]);
  new Hygiene(root).assignNames('', taken, () => false);
  toPlainSyntax(root, calls[0].site.call, (name) => !!scope.lookup(name), uses.quote);
  walk(root, (node) => {
    const name = node.type === 'ObjectMethod' && staticKey(node);
    if (name) nameInSourceMap(node, name);
  });
  return wrapped;
}

/** The call is changed where it stands, so that missed calls among its arguments need no order. */
export function placeWrapper({ missed, maker, support }: Wrapped, edits: Edits): void {
  const { call, analysis } = missed.site;
  let statement: t.Node = call;
  while (analysis.parents.get(statement) !== analysis.program) statement = analysis.parents.get(statement) as t.Node;
  // Declarations are hoisted, so a call through an import cycle finds them too.
  edits.insertBefore(statement as t.Statement, [...support, maker]);
  Object.assign(call, {
    type: 'CallExpression',
    callee: at(call.callee, b.name((maker.id as t.Identifier).name)),
    arguments: call.arguments.filter((item) => !missed.gaps.includes(item)),
    optional: undefined,
    typeParameters: undefined,
    typeArguments: undefined,
  });
  if (isDroppable(missed) && !call.leadingComments?.some(({ value }) => /[#@]__PURE__/.test(value)))
    call.leadingComments = [...(call.leadingComments ?? []), { type: 'CommentBlock', value: '#__PURE__' }];
}

function isDroppable({ isFunction, site: { call, analysis } }: Missed): boolean {
  const { child, parent } = analysis.usage(call);
  // Before `make(f)(x)`, the annotation would be taken for that of the outer call.
  const goesOn = ['callee', 'object', 'tag'].some((key) => fieldsOf(parent)[key] === child);
  // A template that is no function must throw, even if the result is unused.
  return isFunction && !goesOn;
}
