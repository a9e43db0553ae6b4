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
  /** Its declaration and its assignments must stay as they are: it may be used in its dead zone, for example. */
  pinned?: boolean;
  /** Receives the value of an inlined call or a choice: once on each path, as the last thing that the path does. */
  result?: boolean;
  /** A closure may assign to it, so any call can change it. */
  volatile?: boolean;
  /** It cannot be renamed, since its name can be seen at run time. */
  exact?: boolean;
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

export interface Note {
  variable?: Variable;
  /** The node's own operation has no effect and cannot throw. Its operands may. */
  pure?: boolean;
  /** The whole expression has no effect, and gives the same value however late it is evaluated. */
  constant?: boolean;
  /** Reads a member that nothing can change any more. */
  steady?: boolean;
  /** On a mention of an outer variable: it is assigned to. */
  assigned?: boolean;
  /** An update of a variable that has no other effect. */
  quiet?: boolean;
  /** A variant: if it cannot infer its `name`, it may declare it. */
  isVariant?: boolean;
  /** Makes a new object, as a literal does. */
  fresh?: boolean;
  /** Changes a local array or object that nothing else can see. */
  store?: boolean;
  /** On a jump, its target. On a loop, `switch` or labelled block, itself. */
  label?: Label;
  /** A function whose body has not been evaluated, because nothing has needed it. Holds its source. */
  hole?: t.Function;
  /** The `name` that an anonymous function or class must have, wherever it ends up. */
  name?: string;
  /** On a function, class field or static block: its `this` and `arguments`. */
  context?: Variable[];
  /** On the opening of a JSX element: mentions of the names that it may be compiled to use. */
  factories?: t.Identifier[];
  /** On a class: its private names, and whether it was written as a declaration. */
  privates?: Variable[];
  declares?: boolean;
  /** On a helper and on calls of it: the parameters that may be dropped if unused, by position. */
  optional?: (Variable | undefined)[];
  /** The inlined function that brought this mention here. If the name is out of reach, it must not be inlined. */
  blame?: t.Function;
  /** On an `if` that stands for a logical expression. */
  operator?: t.LogicalExpression['operator'];
  /** On an `if` whose author wrote an `else`. */
  hasElse?: boolean;
  /** On the assignment of a result: the value is surely truthy. */
  truthy?: boolean;
  /** On a `return` whose author wrote just a variable there. */
  asWritten?: boolean;
  /** On a block whose author wrote braces. */
  hasBraces?: boolean;
  /** A block that must stay a block, since leaving it has effects. */
  barrier?: boolean;
  comments?: Comments[];
}

const NOTE = Symbol('note');
const EMPTY: Readonly<Note> = Object.freeze({});
type Noted = t.Node & { [NOTE]?: Note };

export function noteOf(node: t.Node): Readonly<Note> {
  return (node as Noted)[NOTE] ?? EMPTY;
}

/** Notes are replaced, never changed, so copies of a node can share one. */
export function note<T extends t.Node>(node: T, added: Note): T {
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
