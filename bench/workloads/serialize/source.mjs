import { specialize } from 'babel-plugin-specialize/runtime';

const NEEDS_ESCAPE = /[^ !#-[\]-~]/;

function quote(text) {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : '"' + text + '"';
}

function serialize(schema, value) {
  if (schema.nullable && value === null) return 'null';
  if (schema.type === 'string') return quote(value);
  if (schema.type === 'number') return Number.isFinite(value) ? '' + value : 'null';
  if (schema.type === 'boolean') return value ? 'true' : 'false';
  if (schema.type === 'array') {
    let json = '[';
    for (let i = 0; i < value.length; i++) {
      if (i > 0) json += ',';
      json += serialize(schema.items, value[i]);
    }
    return json + ']';
  }
  const { properties, required = [] } = schema;
  let json = '{';
  let separator = '';
  for (const [key, property] of Object.entries(properties)) {
    const field = value[key];
    if (!required.includes(key) && field === undefined) continue;
    json += `${separator}"${key}":` + serialize(property, field);
    separator = ',';
  }
  return json + '}';
}

export const stringifyPost = specialize(serialize, {
  type: 'object',
  required: ['id', 'title', 'draft', 'author', 'tags'],
  properties: {
    id: { type: 'number' },
    title: { type: 'string' },
    draft: { type: 'boolean' },
    author: { type: 'object', required: ['name', 'karma'], properties: { name: { type: 'string' }, karma: { type: 'number', nullable: true } } },
    tags: { type: 'array', items: { type: 'string' } },
    summary: { type: 'string' },
  },
});
