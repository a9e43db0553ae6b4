/** Parsing and walking for the adapters, which use the project's `@babel/core` and none of its config. */
import { parseSync, types as t, type ParserOptions, type TransformOptions } from '@babel/core';
import { parseSource, type Syntax } from '../../modules/parse';

export function babelOptions(filename: string): TransformOptions {
  return {
    filename,
    babelrc: false,
    configFile: false,
    browserslistConfigFile: false,
    sourceType: /\.m[jt]s$/.test(filename) ? 'module' : 'unambiguous',
    parserOpts: { allowReturnOutsideFunction: true },
  };
}

/** Nothing if the text does not parse. */
export function parseProgram(filename: string, text: string, syntax?: Syntax): t.Program | undefined {
  const options = babelOptions(filename);
  const attempt = (code: string, chosen: ParserOptions): t.File =>
    parseSync(code, { ...options, parserOpts: { ...options.parserOpts, ...chosen } }) as t.File;
  try {
    return parseSource(attempt, filename, text, syntax).program;
  } catch {
    return undefined;
  }
}

/** In source order. `enter` returns `false` to skip a node's children. */
export function visit(root: t.Node, enter: (node: t.Node, parent: t.Node | undefined) => boolean | void): void {
  const stack: [t.Node, t.Node?][] = [[root]];
  for (let item = stack.pop(); item; item = stack.pop()) {
    const [node, parent] = item;
    if (enter(node, parent) === false) continue;
    const fields = node as unknown as Record<string, t.Node | (t.Node | null)[] | null | undefined>;
    const children = (t.VISITOR_KEYS[node.type] ?? []).flatMap((key) => fields[key] ?? []);
    for (const child of children.reverse()) if (child) stack.push([child, node]);
  }
}
