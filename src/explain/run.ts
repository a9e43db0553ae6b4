/** `explain`: reports on each file, in the form that was asked for. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Explain } from './arguments';
import { EXIT, fileProblem, PlainError } from './report/failure';
import { renderPage } from './html/page';
import { renderJson } from './json';
import { explainFile, type FileReport } from './report';
import { Sources } from './report/sources';
import { colorsFor, renderError, renderFile } from './terminal';
import { summarize } from './report/wording';

export async function run({ files, json, check, trace, html, config, options }: Explain): Promise<number> {
  const sources = new Sources(config && resolve(config));
  const colors = colorsFor(process.stdout);
  const reports: FileReport[] = [];
  for (const filename of new Set(files.map((file) => resolve(file)))) {
    const report = await explainFile(filename, sources, trace, options);
    reports.push(report);
    if (report.error) console.error(`${renderError(report.error.message, colorsFor(process.stderr))}\n`);
    if (json) continue;
    for (const paragraph of renderFile(report, check || html !== undefined, colors)) console.log(`${paragraph}\n`);
  }

  const explained = reports.some((report) => !report.error);
  if (json) console.log(renderJson(reports));
  else if (explained) console.log(colors.bold(`${summarize(reports)}.`));
  if (html !== undefined && explained) {
    write(html, await renderPage(reports, sources));
    if (!json) console.log(`Wrote ${html}`);
  }

  if (reports.some((report) => report.error)) return EXIT.failed;
  const isMissed = reports.some(({ misses }) => misses.some(({ isAccepted }) => !isAccepted));
  return check && isMissed ? EXIT.missed : EXIT.ok;
}

function write(file: string, page: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, page);
  } catch (error) {
    throw new PlainError(`Cannot write ${file}: ${fileProblem(error)}.`);
  }
}
