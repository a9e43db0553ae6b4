export function matches(schema, value) {
  switch (schema.type) {
    case 'string':
      return typeof value === 'string' && (!schema.enum || schema.enum.includes(value));
    case 'boolean':
      return typeof value === 'boolean';
    case 'number':
      if (typeof value !== 'number') return false;
      if (schema.minimum !== undefined && value < schema.minimum) return false;
      return schema.maximum === undefined || value <= schema.maximum;
    case 'array':
      if (!Array.isArray(value)) return false;
      for (let i = 0; i < value.length; i++) {
        if (!matches(schema.items, value[i])) return false;
      }
      return true;
    case 'object':
      if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
      for (const key of Object.keys(schema.properties)) {
        const field = value[key];
        if (field === undefined) {
          if (schema.required.includes(key)) return false;
        } else if (!matches(schema.properties[key], field)) return false;
      }
      return true;
    default:
      throw new TypeError(`unknown schema type ${schema.type}`);
  }
}
