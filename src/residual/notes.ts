/**
 * Residual code is ordinary Babel syntax with notes attached.
 *
 * An identifier points at its `Variable` and a jump at its `Label`. Neither has a final name until the code is
 * finished, so the evaluator and the tidier can move code about with no thought of capture.
 */
import type { types as t } from '@babel/core';
import type { Binding } from '../analysis/scope';

/** A statement list under construction. Its variables can be mentioned while it is open. */
export interface Block {
  statements: t.Statement[];
  open: boolean;
  /** The block that took over these statements. */
  mergedInto?: Block;
  /** Stands for the residual function that the block is in. */
  owner: object;
}

export function homeOf(block: Block): Block {
  let home = block;
  while (home.mergedInto) home = home.mergedInto;
  return home;
}

export interface Variable {
  /** The wanted name, and in the end the given one. Empty for a temporary, which is named after its value. */
  name: string;
  /** `outer` and `global` variables are declared outside the residual code. `context` is `this` or `arguments`. */
  kind: 'local' | 'outer' | 'global' | 'context';
  binding?: Binding;
  block?: Block;
  /** Not one of the author's own declarations, so free to be folded away. */
  synthetic?: boolean;
  /** It holds a number that is worked out where the variant is made. This tells it from the others. */
  hoistedAs?: string;
  /** A local of a function that has been inlined. */
  isInlined?: boolean;
  /** Its declaration and its assignments must stay as they are: it may be used in its dead zone, for example. */
  pinned?: boolean;
  /** Receives the value of an inlined call or a choice: once on each path, as the last thing that the path does. */
  result?: boolean;
  /** A closure may assign to it, so any call can change it. */
  volatile?: boolean;
  /** It cannot be renamed, since its name can be seen at run time. */
  exact?: boolean;
  /** What it holds is frozen at some point, after which a store to that may throw. */
  frozen?: boolean;
  /** Used as a JSX tag, so its name must not start in lower case. */
  tag?: boolean;
  /** A `var` that may be used before it is assigned. */
  hoisted?: boolean;
  /** The function whose `var` this is. */
  owner?: t.Node;
}

export interface Label {
  name: string;
}

export interface Comments {
  leading: t.Comment[];
  trailing: t.Comment[];
  inner?: t.Comment[];
  /** The source that they stood beside. */
  origin?: t.Node;
}

/** The keys of an argument that a call may read or assign. It does nothing else with it. */
export interface Loan {
  keys: Set<string>;
  assigned: Set<string>;
}

/** On any node. */
interface BaseNote {
  variable?: Variable;
  /** On a mention: the inlined function that brought it here. If its variable is out of reach, that must be undone. */
  movedBy?: t.Function;
  /** On a mention of an outer variable: it is assigned to. */
  assigned?: boolean;
  /** On a jump, its target. On a loop, `switch` or labelled block, itself. */
  label?: Label;
  comments?: Comments[];
}

interface ExpressionNote {
  /** The node's own operation has no effect and cannot throw. Its operands may. */
  pure?: boolean;
  /** The whole expression has no effect, and gives the same value however late it is evaluated. */
  constant?: boolean;
  /** Reads a member that nothing can change any more. */
  steady?: boolean;
  /** An update of a variable that has no other effect. */
  quiet?: boolean;
  /** Its value is surely a string. */
  isText?: boolean;
  /** Makes a new object, as a literal does. */
  fresh?: boolean;
  /** Changes a local array or object that nothing else can see. */
  store?: boolean;
}

interface FunctionNote {
  /** Its body has not been evaluated, because nothing has needed it. Holds its source. */
  hole?: t.Function;
  /** The `name` that it must have if it is anonymous, wherever it ends up. */
  name?: string;
  /** A variant: if it cannot infer its `name`, it may declare it. */
  isVariant?: boolean;
}

interface StatementNote {
  /** On an `if` that stands for a logical expression. */
  operator?: t.LogicalExpression['operator'];
  /** The author wrote it so: an `if` with its `else`, a block with its braces, a `return` of just a variable. */
  asWritten?: boolean;
  /** On the assignment of a result: the value is surely truthy. */
  truthy?: boolean;
  /** A `switch` that the evaluator has made: its tests are distinct literals, its last case is the default, and none falls through. */
  isSplit?: boolean;
  /** A block that must stay a block, since leaving it has effects. */
  barrier?: boolean;
}

type On<T, Kind, Fields> = [Extract<T, Kind>] extends [never] ? unknown : Fields;

/** The notes that a node of type `T` can have. */
export type Note<T = t.Node> = BaseNote &
  On<T, t.Expression | t.SpreadElement, ExpressionNote> &
  On<T, t.Statement, StatementNote> &
  On<T, t.Function | t.Class, FunctionNote> &
  // Its `this` and `arguments`.
  On<T, t.Function | t.Property | t.StaticBlock, { context?: Variable[] }> &
  // On a helper and on calls of it: the parameters that may be dropped if unused, by position.
  On<T, t.Function | t.CallExpression, { optional?: (Variable | undefined)[] }> &
  // By position, the arguments that it only borrows.
  On<T, t.CallExpression, { loans?: (Loan | undefined)[] }> &
  // Its author has written it right inside a JSX spread.
  On<T, t.ObjectExpression, { isSpreadAsWritten?: boolean }> &
  // Its computed key is a symbol or, in a member expression, a number.
  On<T, t.ObjectMember | t.MemberExpression, { hasPlainKey?: boolean }> &
  // Its private names, and whether it was written as a declaration.
  On<T, t.Class, { privates?: Variable[]; declares?: boolean }> &
  // Mentions of the names that the element may be compiled to use.
  On<T, t.JSXOpeningElement | t.JSXOpeningFragment, { factories?: t.Identifier[] }> &
  // The tidier has put it together from stores, so its variable existed only for building it.
  On<T, t.ObjectExpression | t.ArrayExpression, { built?: boolean }> &
  // It is `n + 0` for a number `n`.
  On<T, t.BinaryExpression, { addsZero?: boolean }>;

const NOTE = Symbol('note');
const EMPTY: Readonly<Note> = Object.freeze({});
type Noted = t.Node & { [NOTE]?: Note };

export function noteOf<T extends t.Node>(node: T): Readonly<Note<T>> {
  return ((node as Noted)[NOTE] ?? EMPTY) as Note<T>;
}

/** Notes are replaced, never changed, so copies of a node can share one. */
export function note<T extends t.Node>(node: T, added: NoInfer<Note<T>>): T {
  const old = (node as Noted)[NOTE];
  (node as Noted)[NOTE] = old ? { ...old, ...added } : added;
  return node;
}

export function dropNote(node: t.Node): void {
  if ((node as Noted)[NOTE]) (node as Noted)[NOTE] = undefined;
}

export function variableOf(node: t.Node | null | undefined): Variable | undefined {
  return node ? noteOf(node).variable : undefined;
}

/** Gives `node` the position of the source that it came from. */
export function at<T extends t.Node>(source: t.Node, node: T): T {
  const { loc } = source;
  // A literal that replaces an identifier must not carry its name into the source map.
  node.loc = loc?.identifierName && node.type !== source.type ? { ...loc, identifierName: undefined } : loc;
  return node;
}

export function addComments(node: t.Node, comments: readonly Comments[] | undefined): void {
  if (comments?.length) note(node, { comments: [...comments, ...(noteOf(node).comments ?? [])] });
}
