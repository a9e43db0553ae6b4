import type { Context } from './bundler-plugin';

interface Resolver {
  resolve(specifier: string, importer: string): Promise<{ id: string; external?: boolean | string } | null>;
}

/** For Rollup, Rolldown and Vite, under which `unplugin` passes on the bundler's own context. */
export async function resolve(context: Context, specifier: string, importer: string): Promise<string | undefined> {
  // An import that cannot be resolved is the bundler's to report.
  const resolved = await (context as Context & Resolver).resolve(specifier, importer).catch(() => null);
  return resolved && !resolved.external ? resolved.id : undefined;
}
