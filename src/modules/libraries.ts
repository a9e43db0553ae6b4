/** The option `libraries`: which files belong to a listed package, and what else is in it. */
import fs from 'node:fs';
import path from 'node:path';

export function isInstalled(filename: string): boolean {
  return filename.split(path.sep).includes('node_modules');
}

export function readText(filename: string): string | undefined {
  try {
    return fs.readFileSync(filename, 'utf8');
  } catch {
    return undefined;
  }
}

export interface Package {
  name: string;
  root: string;
  sideEffects?: unknown;
}

function manifestIn(folder: string): Partial<Package> {
  try {
    return (JSON.parse(readText(path.join(folder, 'package.json')) ?? '') as Partial<Package> | null) ?? {};
  } catch {
    return {};
  }
}

/** A bundle of the whole package, as for a script tag, is no part of the modules beside it. */
const MAX_SIBLING = 300_000;

export class Libraries {
  private readonly folders: string[];
  private readonly packages = new Map<string, Package | undefined>();
  private readonly contents = new Map<string, ReadonlyMap<string, string>>();

  private readonly kinds = new Map<string, boolean>();
  private readonly importers = new Map<object, Map<string, Set<string>>>();

  /** Folders are relative to `base`. */
  constructor(
    readonly listed: readonly string[],
    base = process.cwd(),
  ) {
    const folders = listed.filter((entry) => entry.startsWith('.')).map((entry) => path.resolve(base, entry));
    this.folders = folders.map((folder) => (fs.existsSync(folder) ? fs.realpathSync(folder) : folder));
  }

  /** The folder of the library that a file is in. */
  rootOf(filename: string | undefined): string | undefined {
    if (!filename || this.listed.length === 0) return undefined;
    const folder = this.folders.find(
      (item) => filename.startsWith(item + path.sep) && !isInstalled(filename.slice(item.length)),
    );
    const found = folder ? undefined : this.packageOf(filename);
    return found && this.listed.includes(found.name) ? found.root : folder;
  }

  /** An installed package goes by the name that it is imported by. */
  packageOf(filename: string): Package | undefined {
    const folder = path.dirname(filename);
    if (!this.packages.has(folder)) {
      const installed = /[/\\]node_modules[/\\]((?:@[^/\\]+[/\\])?[^/\\]+)$/.exec(folder)?.[1]?.replace('\\', '/');
      const manifest = installed || !isInstalled(folder) ? manifestIn(folder) : {};
      const name = installed ?? manifest.name;
      const outer = name || folder === filename ? undefined : this.packageOf(folder);
      this.packages.set(folder, name ? { name, root: folder, sideEffects: manifest.sideEffects } : outer);
    }
    return this.packages.get(folder);
  }

  /** The files among its siblings that name a file in an import. */
  importersOf(filename: string): ReadonlySet<string> {
    const stemOf = (file: string): string => file.replace(/\.[cm]?[jt]sx?$/, '').replace(/[/\\]index$/, '');
    const texts = this.siblingsOf(filename);
    let index = this.importers.get(texts);
    if (!index) {
      this.importers.set(texts, (index = new Map()));
      for (const [file, text] of texts) {
        for (const [, source = ''] of text.matchAll(/(?:from|require\()\s*['"](\.[^'"]*)/g)) {
          const stem = stemOf(path.resolve(file, '..', source));
          index.set(stem, (index.get(stem) ?? new Set<string>()).add(file));
        }
      }
    }
    return index.get(stemOf(filename)) ?? new Set();
  }

  /** The texts of the library's files that are of the same build as this one: the same extension and kind of module. */
  siblingsOf(filename: string): ReadonlyMap<string, string> {
    const [root, extension] = [this.rootOf(filename), path.extname(filename)];
    const isModule = (text = ''): boolean => /(^|[;}])\s*(import|export)\b\s*[\w{*"']/m.test(text);
    const kind = this.kinds.get(filename) ?? isModule(readText(filename));
    this.kinds.set(filename, kind);
    const key = [root, extension, kind].join('\0');
    if (!root || this.contents.has(key)) return this.contents.get(key) ?? new Map();
    const texts = new Map<string, string>();
    const folders = [root];
    for (const folder of folders) {
      for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
        const file = path.join(folder, entry.name);
        if (entry.isDirectory() && entry.name !== 'node_modules' && !entry.name.startsWith('.')) folders.push(file);
        const text =
          entry.isFile() && file.endsWith(extension) && !/\.(d|min|spec|test)\.\w+$/.test(file) && readText(file);
        if (text && text.length <= MAX_SIBLING && isModule(text) === kind) texts.set(file, text);
      }
    }
    this.contents.set(key, texts);
    return texts;
  }
}
