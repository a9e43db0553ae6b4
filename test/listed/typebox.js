const fc = require('fast-check');
const { anything, fields, kind, listOf, nested, number, text } = require('./support');

const leaves = [
  kind('Type.String()', text),
  kind("Type.String({ minLength: 2, maxLength: 4, pattern: '^a' })", text),
  kind('Type.Number()', number),
  kind('Type.Number({ exclusiveMinimum: 0, maximum: 10, multipleOf: 2 })', number),
  kind('Type.Integer({ minimum: 1 })', number),
  kind('Type.Boolean()', fc.boolean()),
  kind('Type.Null()', fc.constant(null)),
  kind('Type.Undefined()', fc.constant(undefined)),
  kind('Type.Any()', anything),
  kind("Type.Literal('a')", text),
  kind('Type.Optional(Type.Number())', fc.option(number, { nil: undefined })),
];

const grow = (inner) => [
  ...['', '', ', { additionalProperties: false }', ', { minProperties: 2 }'].map((options) =>
    fields(inner).map(({ code, values }) => kind(`Type.Object(${code}${options})`, values)),
  ),
  ...['', ', { minItems: 1, maxItems: 2 }'].map((options) =>
    inner.map(({ code, values }) => kind(`Type.Array(${code}${options})`, listOf(values))),
  ),
  inner.map(({ code, values }) => kind(`Type.Not(${code})`, values)),
  fc.tuple(inner, inner).map(([x, y]) => kind(`Type.Union([${x.code}, ${y.code}])`, fc.oneof(x.values, y.values))),
  fc.tuple(inner, inner).map(([x, y]) => kind(`Type.Tuple([${x.code}, ${y.code}])`, fc.tuple(x.values, y.values))),
];

module.exports = {
  libraries: ['@sinclair/typebox'],
  head: "import { Type } from '@sinclair/typebox';\nimport { Check } from '@sinclair/typebox/value';",
  schemas: nested(leaves, grow),
  uses: (schema) => [[`specialize(Check, ${schema})`, `(x) => Check(${schema}, x)`]],
};
