/** The command line. */
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { didYouMean } from '../diagnostics/suggest';
import { readOptions, type Options } from '../options';
import { messageOf, PlainError } from './report/failure';

export interface Explain {
  kind: 'explain';
  files: string[];
  json: boolean;
  check: boolean;
  trace: boolean;
  html: string | undefined;
  /** A path, `false` for no Babel config, or nothing to look for one. */
  config: string | false | undefined;
  /** They go before those of the config. */
  options: Options;
}

export type Command = Explain | { kind: 'help' } | { kind: 'version' };

export const HELP = `Usage: babel-plugin-specialize explain [options] FILE...

Shows the variants that the plugin generates from each file, and what it could
not specialize. The files are parsed, never run or changed.

Options:
  --check             Print only the misses, and exit with 1 on any not accepted
  --trace             List what became of each loop, call and object, and why
  --json              Print the report as JSON
  --html REPORT.html  Write a page that shows each variant beside its template
  --config-file PATH  Use this Babel config
  --no-config         Use no Babel config: choose the syntax by file extension
  --libraries NAMES   Specialize through these packages, separated by commas
  --modules PATHS     Read no other files than these
  --define NAME=JSON  Give a global name or path a value. May be repeated
  --limits NAME=N     Change a limit. May be repeated
  -h, --help          Show this text
  -v, --version       Show the version

Exit code: 0 on success, 1 for a miss under --check, 2 for an error.
Colour is for terminals. NO_COLOR turns it off, and FORCE_COLOR turns it on.`;

const OPTIONS = {
  check: { type: 'boolean' },
  trace: { type: 'boolean' },
  json: { type: 'boolean' },
  html: { type: 'string' },
  'config-file': { type: 'string' },
  'no-config': { type: 'boolean' },
  libraries: { type: 'string', multiple: true },
  modules: { type: 'string', multiple: true },
  define: { type: 'string', multiple: true },
  limits: { type: 'string', multiple: true },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export function readArguments(args: string[]): Command {
  checkOptions(args);
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (values.help) return { kind: 'help' };
  if (values.version) return { kind: 'version' };

  const [command, ...files] = positionals;
  const { json = false, check = false, trace = false, html } = values;
  if (command === undefined) throw new PlainError(HELP);
  if (command !== 'explain') throw usage(`There is no command \`${command}\`. The only one is \`explain\`.`);
  // `explain --html src/*.js` must not overwrite the first source file.
  if (html !== undefined && !/\.html?$/i.test(html)) {
    throw usage(`--html takes the name of the page to write, and \`${html}\` does not end in .html.`);
  }
  if (files.length === 0) throw usage('Name at least one file to explain.');
  if (values['no-config'] && values['config-file'] !== undefined) {
    throw usage('Use either --config-file or --no-config.');
  }
  return {
    kind: 'explain',
    files,
    json,
    check,
    trace,
    html,
    config: values['no-config'] ? false : values['config-file'],
    options: pluginOptions(values),
  };
}

function pluginOptions(values: Partial<Record<'libraries' | 'modules' | 'define' | 'limits', string[]>>): Options {
  const listOf = (items: string[] | undefined): string[] | undefined => items?.flatMap((item) => item.split(','));
  const pairsOf = (flag: string, items: string[] | undefined): [string, string][] | undefined =>
    items?.map((item) => {
      const [, name, value] = /^([^=]+)=(.+)$/s.exec(item) ?? [];
      if (!name || !value) throw usage(`--${flag} takes NAME=VALUE, and \`${item}\` is not that.`);
      return [name, value];
    });
  const [define, limits] = [pairsOf('define', values.define), pairsOf('limits', listOf(values.limits))];
  const all: Options = {
    libraries: listOf(values.libraries),
    modules: listOf(values.modules)?.map((name) => resolve(name)),
    define: define && Object.fromEntries(define),
    limits: limits && Object.fromEntries(limits.map(([name, value]) => [name, Number(value)])),
  };
  try {
    readOptions(all);
  } catch (error) {
    throw usage(messageOf(error));
  }
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value));
}

/** Rejects what `parseArgs` would, in words meant for the user. */
function checkOptions(args: string[]): void {
  for (const token of parseArgs({ args, options: OPTIONS, strict: false, tokens: true }).tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    if (!Object.hasOwn(OPTIONS, name)) {
      const names = Object.keys(OPTIONS).map((option) => `--${option}`);
      throw usage(`There is no option \`${rawName}\`. ${didYouMean(rawName, names)}`.trim());
    }
    if (OPTIONS[name as keyof typeof OPTIONS].type === 'boolean') {
      if (value !== undefined) throw usage(`${rawName} takes no value.`);
    } else if (!value || (!inlineValue && value.startsWith('-'))) {
      throw usage(`${rawName} needs ${/^(html|config-file)$/.test(name) ? 'a file name' : 'a value'}.`);
    }
  }
}

function usage(problem: string): PlainError {
  return new PlainError(`${problem}\nUsage: babel-plugin-specialize explain [options] FILE...  (--help tells more)`);
}
