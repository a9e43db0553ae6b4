export const order = /** @type {const} */ ({
  type: 'object',
  required: ['id', 'status', 'customer', 'lines'],
  properties: {
    id: { type: 'number', minimum: 1 },
    status: { type: 'string', enum: ['open', 'paid', 'void'] },
    gift: { type: 'boolean' },
    customer: { type: 'object', required: ['name'], properties: { name: { type: 'string' }, age: { type: 'number', minimum: 0, maximum: 150 } } },
    lines: { type: 'array', items: { type: 'object', required: ['sku', 'count'], properties: { sku: { type: 'string' }, count: { type: 'number', minimum: 1 } } } },
  },
});
