// Prints, as JSON by case, all that the library and its variant give for the driver's inputs. Any miss fails it.
import { pathToFileURL } from 'node:url';
import { bundle, caseFile, CASES } from './cases.mjs';

const load = (file) => import(pathToFileURL(file));
const reports = {};
for (const name of Object.keys(CASES)) {
  const { results } = await load(caseFile(name, 'drive.mjs'));
  reports[name] = {};
  for (const subject of ['library', 'source'])
    reports[name][subject] = results(await load(await bundle(name, subject)));
}
console.log(JSON.stringify(reports));
