/** The plugin's options, checked and given their defaults. */
import { optionError } from './diagnostics/errors';
import { didYouMean } from './diagnostics/suggest';
import type { Limits } from './metadata';
import { DEFINABLE, readDefined } from './syntax/defined';

export type { Limits };

export interface Options {
  onMissed?: 'warn' | 'error' | 'ignore';
  limits?: Partial<Limits>;
  /** Files and folders that templates and constants may be read from. */
  modules?: string[];
  /** Packages to specialize through, by name. A path that starts with a dot is a folder to treat as one. */
  libraries?: string[];
  /** Global names and member paths, each with the JSON text of its value: `{ 'process.env.MODE': '"fast"' }`. */
  define?: Record<string, string>;
}

export interface Settings {
  onMissed: 'warn' | 'error' | 'ignore';
  limits: Limits;
  modules: string[];
  libraries: string[];
  define: Map<string, string>;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  variants: 256,
  effort: 200_000,
  unroll: 256,
  depth: 64,
  inlineSize: 300,
  functionSize: 3_000,
  outputSize: 20_000,
  valueSize: 4_096,
};

const LIBRARY = /^\.\.?(\/|$)|^(@[\w.~-]+\/)?[\w.~-]+$/;

const MODES = ['warn', 'error', 'ignore'] as const;

export function readOptions(raw: unknown): Settings {
  const options = readRecord(raw, 'options', '', ['onMissed', 'limits', 'modules', 'libraries', 'define']);
  const { onMissed = 'warn', modules = [], libraries = [] } = options;
  const mode = MODES.find((item) => item === onMissed);
  if (!mode) {
    const hint = typeof onMissed === 'string' ? didYouMean(onMissed, MODES) : '';
    throw optionError(
      'invalid-option',
      `\`onMissed\` is ${show(onMissed)}.`,
      `${hint}Use 'warn', 'error' or 'ignore'.`,
    );
  }
  if (!Array.isArray(modules) || !modules.every((item) => typeof item === 'string')) {
    throw optionError(
      'invalid-option',
      `\`modules\` is ${show(modules)}.`,
      'Use an array of paths to files or folders.',
    );
  }
  if (!Array.isArray(libraries) || !libraries.every((item) => typeof item === 'string'))
    throw optionError('invalid-option', `\`libraries\` is ${show(libraries)}.`, 'Use an array of names of packages.');
  const misnamed = libraries.find((name) => !LIBRARY.test(name));
  if (misnamed !== undefined) {
    const remedy = "Use the package's name alone, or a folder that starts with './'.";
    throw optionError(
      'invalid-option',
      `\`libraries\` lists ${show(misnamed)}, which is no name of a package.`,
      remedy,
    );
  }
  const limits = { ...DEFAULT_LIMITS };
  for (const [key, value] of Object.entries(readRecord(options.limits, 'limits', 'limits.', Object.keys(limits)))) {
    if (value === undefined) continue;
    if (typeof value !== 'number' || value < 0 || !Number.isInteger(value)) {
      throw optionError('invalid-option', `\`limits.${key}\` is ${show(value)}.`, 'Use a whole number, 0 or more.');
    }
    limits[key as keyof Limits] = value;
  }
  return { onMissed: mode, limits, modules, libraries, define: readDefine(options.define) };
}

function readDefine(raw: unknown): Map<string, string> {
  const entries = Object.entries(readRecord(raw, 'define', 'define.', Object.keys(raw ?? {})));
  for (const [name, text] of entries) {
    if (!DEFINABLE.test(name))
      throw optionError(
        'invalid-option',
        `\`define\` has the key ${show(name)}.`,
        'Use a global name, or a path with dots.',
      );
    if (typeof text !== 'string' || !readDefined(text)) {
      const remedy = 'Give the text of the value, as `JSON.stringify` writes it.';
      throw optionError('invalid-option', `\`define\` gives \`${name}\` ${show(text)}, which is no JSON text.`, remedy);
    }
  }
  return new Map(entries as [string, string][]);
}

function readRecord(raw: unknown, name: string, prefix: string, keys: string[]): Record<string, unknown> {
  if (raw === undefined) return {};
  if (typeof raw !== 'object' || raw === null || Array.isArray(raw)) {
    throw optionError('invalid-option', `\`${name}\` is ${show(raw)}.`, 'Use an object.');
  }
  for (const key of Object.keys(raw)) {
    if (keys.includes(key)) continue;
    const hint = didYouMean(key, keys) || (!prefix && key in DEFAULT_LIMITS ? `Did you mean \`limits.${key}\`? ` : '');
    throw optionError(
      'unknown-option',
      `there is no option \`${prefix}${key}\`.`,
      `${hint}The ${name} are: ${keys.join(', ')}.`,
    );
  }
  return raw as Record<string, unknown>;
}

function show(value: unknown): string {
  if (typeof value === 'string') return `'${value}'`;
  if (Array.isArray(value)) return 'an array of the wrong kind';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
