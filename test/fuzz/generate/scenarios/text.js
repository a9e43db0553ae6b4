// The notation of the scenarios' tables. `<<a ~ b>>` is one of its alternatives, `N$` is a small number, `Name$` is a
// name of this scenario alone, and `%` is a place to fill.

const INNERMOST = /<<(?!<)((?:(?!<<)[^])*?)>>/g;

function expand(g, text) {
  let result = text;
  while (result.includes('<<')) result = result.replace(INNERMOST, (_, all) => g.pick(all.split(' ~ ')));
  return result.replace(/\bN\$/g, () => g.int(0, 4));
}

const named = (text, serial) => text.replace(/(?<=\w)\$(?!\{)/g, `_${serial}`);

const put = (text, inner) => text.replaceAll('%', () => inner);

/** A table with one entry on each line. */
const rows = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim());

/** A table of `part :: change`. The part is reached from the subject, and the change is made to the part. */
const spoilers = (text) => rows(text).map((line) => line.split(' :: '));

module.exports = { expand, named, put, rows, spoilers };
