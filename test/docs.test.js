const fs = require('node:fs');
const path = require('node:path');
const { compile, root } = require('./support/babel');

const read = (name) => fs.readFileSync(path.resolve(root, name), 'utf8');
const withoutCode = (text) => text.replace(/^```[^]*?^```/gm, '');
const pages = fs
  .readdirSync(path.join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

function anchorsOf(text) {
  const headings = withoutCode(text).match(/(?<=^#+ ).*/gm);
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test("the README's template compiles to the output that it shows", () => {
  const [source, output] = read('README.md').match(/(?<=^```js\n)[^]*?(?=\n```)/gm);
  expect(compile(source, 'readme.mjs').code).toBe(output);
});

test("the architecture page's template ends as it shows", () => {
  const blocks = read('docs/architecture.md').match(/(?<=^```js\n)[^]*?(?=\n```)/gm);
  const source = `import { specialize } from 'babel-plugin-specialize/runtime';\n${blocks[0]}`;
  expect(compile(source, 'architecture.mjs').code).toBe(blocks.at(-1));
});

test('the README links to every page', () => {
  expect(pages.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});

test.each(['README.md', ...pages])('the links of %s lead somewhere', (page) => {
  const links = withoutCode(read(page)).match(/(?<=\]\()(?!https?:)[^)\s]+/g) ?? [];
  const broken = links.filter((link) => {
    const [name, anchor] = link.split('#');
    const target = path.resolve(root, name ? path.join(path.dirname(page), name) : page);
    return !fs.existsSync(target) || (anchor && !anchorsOf(read(target)).includes(anchor));
  });
  expect(broken).toEqual([]);
});
