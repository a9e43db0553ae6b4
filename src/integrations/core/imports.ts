/** Answers the core's synchronous questions about other files from what the bundler has said so far. */
import { existsSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Modules, Refusal, Syntax } from '../../host';
import { isRelative } from '../../modules/graph';
import { Libraries, readText } from '../../modules/libraries';
import { resolveModule } from '../../modules/resolve';
import type { Options } from '../../options';
import { NOT_A_FILE, type Bundler, type Resolved } from './bundler';
import { withoutDropped } from './dropped';
import { LOADED_BY_ANOTHER } from './libraries';

const UNLISTED: Refusal = { reason: 'is not read', remedy: 'List that file or its folder in the `modules` option.' };
const NOT_FOUND: Refusal = { reason: 'the bundler does not find', remedy: 'Import a file that is in the bundle.' };
const TWO_WAYS: Refusal = {
  reason: 'is loaded in another way for each importer',
  remedy: 'Give the file the same loaders wherever it is imported.',
};

export class Imports implements Modules {
  readonly dependencies = new Set<string>();
  private readonly resolutions = new Map<string, string | Refusal>();
  private readonly files = new Map<string, Resolved>();
  private readonly loaded = new Map<string, string | Refusal>();
  /** Each resolves to whether the answer differs from what was assumed. */
  private readonly questions = new Map<string, () => Promise<boolean>>();
  /** Those about a file, which has to be resolved first. */
  private readonly laterQuestions = new Map<string, () => Promise<boolean>>();
  private readonly reached = new Map<string, true | Refusal>();
  private readonly libraries: Libraries;

  constructor(
    private readonly bundler: Bundler,
    private readonly options: Options,
  ) {
    this.libraries = new Libraries(options.libraries ?? []);
  }

  /** The code of each file that was loaded. */
  get texts(): [string, string][] {
    return [...this.loaded].filter((entry): entry is [string, string] => typeof entry[1] === 'string');
  }

  // Properties, not methods: the plugin spreads this object.
  readonly depend = (filename: string): void => void this.dependencies.add(filename);

  readonly syntaxOf = (filename: string): Syntax => this.bundler.syntaxOf?.(filename) ?? [];

  readonly resolve = (specifier: string, importer: string, isRequire = false): string | Refusal | undefined => {
    const key = `${importer}\0${specifier}`;
    if (this.resolutions.has(key)) return this.resolutions.get(key);
    const guess = this.guess(specifier, importer);
    this.questions.set(key, async () => {
      const answer = this.admit(await this.bundler.resolve(specifier, importer, isRequire));
      this.resolutions.set(key, answer);
      return answer !== guess;
    });
    return guess;
  };

  /** A library is many modules deep, and waiting for each would take a pass of its own. */
  private guess(specifier: string, importer: string): string | undefined {
    if (
      !isRelative(specifier) ||
      !(this.libraries.rootOf(importer) ?? this.libraries.rootOf(path.resolve(importer, '..', specifier)))
    )
      return undefined;
    const file = path.resolve(importer, '..', specifier);
    return statSync(file, { throwIfNoEntry: false })?.isFile() ? file : resolveModule(specifier, importer);
  }

  readonly reach = (filename: string): true | Refusal => {
    if (!this.reached.has(filename)) {
      this.laterQuestions.set(`reach\0${filename}`, async () => {
        const [file, text = ''] = [this.files.get(filename), readText(filename)];
        const refusal =
          !file || (await file.load(text)) !== text ? LOADED_BY_ANOTHER : await file.whyNotReached?.(text);
        this.reached.set(filename, refusal ?? true);
        return refusal !== undefined;
      });
    }
    return this.reached.get(filename) ?? true;
  };

  /** Until the bundler has answered, a file is taken to be as on disk. It nearly always is. */
  readonly load = (filename: string, text: string): string | Refusal => {
    if (!this.loaded.has(filename)) {
      this.laterQuestions.set(filename, async () => {
        let code = await this.files.get(filename)?.load(text);
        // It has only been searched, as part of a library.
        if (code === undefined) return false;
        if (typeof code === 'string')
          code = withoutDropped(filename, code, this.bundler.dropsIn?.(filename) ?? {}, this.syntaxOf(filename));
        this.loaded.set(filename, code);
        return code !== text;
      });
    }
    return this.loaded.get(filename) ?? text;
  };

  /** Answers the open questions, and says whether the file has to be compiled again. */
  async settle(): Promise<boolean> {
    let isChanged = false;
    for (const open of [this.questions, this.laterQuestions]) {
      const questions = [...open.values()];
      open.clear();
      if ((await Promise.all(questions.map((answer) => answer()))).includes(true)) isChanged = true;
    }
    return isChanged;
  }

  private admit(resolved: Resolved | Refusal | undefined): string | Refusal {
    if (!resolved || !('id' in resolved)) return resolved ?? NOT_FOUND;
    const { id, pipeline } = resolved;
    if (!path.isAbsolute(id) || /[?\0]/.test(id) || !statSync(id, { throwIfNoEntry: false })?.isFile())
      return NOT_A_FILE;
    const filename = mayRead(path.normalize(id), this.options, this.libraries);
    if (typeof filename !== 'string') return filename;
    if (!this.files.has(filename)) this.files.set(filename, resolved);
    return this.files.get(filename)?.pipeline === pipeline ? filename : TWO_WAYS;
  }
}

/** An adapter needs no `modules`, but keeps to the list if there is one: a test may mock the rest. */
export function mayRead(filename: string, { modules }: Options, libraries: Libraries): string | Refusal {
  const listed = modules?.filter((entry) => existsSync(entry)).map((entry) => realpathSync(entry));
  const isListed = !listed || listed.some((entry) => filename === entry || filename.startsWith(entry + path.sep));
  return isListed || libraries.rootOf(filename) ? filename : UNLISTED;
}
