// The same schema through fast-json-stringify, which builds its serializer with `new Function`.
import build from 'fast-json-stringify';

export const stringifyPost = build({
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
