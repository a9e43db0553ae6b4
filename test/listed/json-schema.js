const fc = require('fast-check');
const { anything, fields, kind, listOf, nested, number, text } = require('./support');

const leaves = [
  kind("{ type: 'string' }", text),
  kind("{ type: 'string', minLength: 2, maxLength: 4, pattern: '^a' }", text),
  kind("{ type: 'string', format: 'email' }", text),
  kind("{ type: 'number', exclusiveMinimum: 0, maximum: 10, multipleOf: 2 }", number),
  kind("{ type: 'integer', minimum: 1 }", number),
  kind("{ type: ['boolean', 'null'] }", fc.boolean()),
  kind("{ enum: ['a', 2, null, [1, 'a']] }", anything),
  kind('{ const: { a: 1 } }', anything),
  kind('true', anything),
];

const grow = (inner) => [
  ...[
    '',
    ', additionalProperties: false',
    ", patternProperties: { '^e': { type: 'string' } }",
    ', unevaluatedProperties: false, maxProperties: 2',
  ].map((more) =>
    fields(inner).map(({ keys, code, values }) =>
      kind(`{ type: 'object', required: ['${keys[0]}'], properties: ${code}${more} }`, values),
    ),
  ),
  ...['', ', minItems: 1, uniqueItems: true'].map((more) =>
    inner.map(({ code, values }) => kind(`{ type: 'array', items: ${code}${more} }`, listOf(values))),
  ),
  inner.map(({ code, values }) => kind(`{ not: ${code} }`, values)),
  fc
    .tuple(fc.constantFrom('anyOf', 'allOf', 'oneOf'), inner, inner)
    .map(([key, x, y]) => kind(`{ ${key}: [${x.code}, ${y.code}] }`, fc.oneof(x.values, y.values))),
  fc.tuple(inner, inner).map(([x, y]) => kind(`{ if: ${x.code}, then: ${y.code}, else: false }`, x.values)),
  fc.tuple(inner, inner).map(([x, y]) => kind(`{ prefixItems: [${x.code}, ${y.code}] }`, fc.tuple(x.values, y.values))),
];

module.exports = {
  libraries: ['@cfworker/json-schema'],
  head: "import { validate } from '@cfworker/json-schema';",
  schemas: nested(leaves, grow).map(({ code, values }) => ({ code: `/** @type {const} */ (${code})`, values })),
  uses: (schema) =>
    ["validate(x, s, '2020-12', {}).valid", "validate(x, s, '2020-12', {}, false)"].map((call) => [
      `specialize((s, x) => ${call}, ${schema})`,
      `(x, s = ${schema}) => ${call}`,
    ]),
};
