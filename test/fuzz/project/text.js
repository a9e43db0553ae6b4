// A project as one text, to be printed, saved and shrunk. The last file is the entry.
//
//   // project: {"factory":"h"}
//   // file: lib/a.tsx
//   ...
//   // file: main.js
//
// The settings are `hosts` (by default both), the JSX `factory`, whether legacy `decorators` are on, the plugin's
// `options`, and for esbuild `loader`, `dropLabels` and whether to list the `adapterFirst`.

const HEAD = /^\/\/ project: (.*)/;

const isProject = (text) => HEAD.test(text);

function printProject({ settings, files }) {
  const parts = [...files].map(([name, code]) => `// file: ${name}\n${code.trim()}\n`);
  return `// project: ${JSON.stringify(settings)}\n${parts.join('')}`;
}

function parseProject(text) {
  const [, ...parts] = text.split(/^\/\/ file: (.*)\n/m);
  const files = new Map();
  for (let at = 0; at < parts.length; at += 2) files.set(parts[at], parts[at + 1]);
  return { settings: JSON.parse(HEAD.exec(text)[1]), files, entry: parts.at(-2) };
}

/** What Babel's parser needs for a file of a project. */
function syntaxOf(name) {
  return [...(/\.tsx?$/.test(name) ? ['typescript', 'decorators-legacy'] : []), ...(name.endsWith('x') ? ['jsx'] : [])];
}

/** A copy of a project. `find(name, text)` gives the offsets in a file, each with the text to insert there. */
function withInsertions(project, find) {
  const edit = (name, text) =>
    find(name, text)
      .sort(([a], [b]) => b - a)
      .reduce((result, [at, added]) => result.slice(0, at) + added + result.slice(at), text);
  return { ...project, files: new Map([...project.files].map(([name, text]) => [name, edit(name, text)])) };
}

module.exports = { withInsertions, isProject, parseProject, printProject, syntaxOf };
