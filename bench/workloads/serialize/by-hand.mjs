const NEEDS_ESCAPE = /[^ !#-[\]-~]/;

const quote = (text) => (NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : '"' + text + '"');
const number = (value) => (Number.isFinite(value) ? '' + value : 'null');

export function stringifyPost({ id, title, draft, author, tags, summary }) {
  let json = '{"id":' + number(id) + ',"title":' + quote(title) + ',"draft":' + (draft ? 'true' : 'false');
  json += ',"author":{"name":' + quote(author.name) + ',"karma":' + number(author.karma) + '},"tags":[';
  for (let i = 0; i < tags.length; i++) {
    if (i > 0) json += ',';
    json += quote(tags[i]);
  }
  json += ']';
  if (summary !== undefined) json += ',"summary":' + quote(summary);
  return json + '}';
}
