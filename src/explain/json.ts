/** The report for scripts. It is a public format: fields may be added, but none changed. */
import type { FileReport } from './report';
import type { Miss } from './report/misses';

export function renderJson(reports: FileReport[]): string {
  const files = reports.map(({ file, variants, trace, error, ...report }) => {
    const misses = report.misses.filter(({ isAccepted }) => !isAccepted);
    const accepted = report.misses.filter(({ isAccepted }) => isAccepted);
    const indexesIn = (list: Miss[], some: Miss[]): number[] =>
      some.map((miss) => list.indexOf(miss)).filter((index) => index >= 0);
    return {
      file,
      variants: variants.map((variant) => ({
        name: variant.name,
        flags: variant.flags,
        loc: variant.loc,
        template: variant.template,
        code: variant.code.text,
        support: variant.support.map(({ text }) => text),
        size: variant.size,
        misses: indexesIn(misses, variant.callMisses),
        accepted: indexesIn(accepted, variant.callMisses),
        stays: variant.misses.flatMap(({ miss, stays }) => {
          const why = miss.isAccepted ? { accepted: accepted.indexOf(miss) } : { miss: misses.indexOf(miss) };
          return stays.map(({ kind, text, loc }) => ({ kind, text, loc, ...why }));
        }),
        unrolled: variant.unrolled,
      })),
      misses: misses.map(describe),
      accepted: accepted.map(describe),
      trace,
      error: error ?? null,
    };
  });
  return JSON.stringify({ files }, null, 2);
}

function describe({ code, cause, remedy, message, loc, calls, stays }: Miss): object {
  return {
    code,
    cause,
    remedy,
    message,
    loc,
    calls,
    stays: stays.map(({ kind, text, loc, call }) => ({ kind, text, loc, call })),
  };
}
