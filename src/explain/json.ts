/** The report for scripts. */
import type { FileReport } from './report';

export function renderJson(reports: FileReport[]): string {
  const files = reports.map(({ file, variants, misses, trace, error }) => ({
    file,
    variants: variants.map((variant) => ({
      name: variant.name,
      flags: variant.flags,
      loc: variant.loc,
      template: variant.template,
      code: variant.code.text,
      support: variant.support.map(({ text }) => text),
      size: variant.size,
      misses: variant.misses.map((miss) => misses.indexOf(miss)),
    })),
    misses,
    trace,
    error: error ?? null,
  }));
  return JSON.stringify({ files }, null, 2);
}
