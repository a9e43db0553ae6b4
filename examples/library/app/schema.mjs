// Any importer could change an exported object. The annotation promises that none does.
export const PRODUCT = /** @type {const} */ ({
  separator: ';',
  columns: { id: 'number', name: 'string', price: 'number', inStock: 'boolean' },
});
