const fc = require('fast-check');
const { anything, fields, kind, listOf, nested, number, text } = require('./support');

const leaves = [
  kind('v.string()', text),
  kind("v.number('no number')", number),
  kind('v.boolean()', fc.boolean()),
  kind('v.any()', anything),
  kind("v.literal('a')", text),
  kind("v.picklist(['a', 'ab', 2])", text),
  kind('v.pipe(v.string(), v.minLength(2), v.maxLength(4, (issue) => `long: ${issue.received}`))', text),
  kind('v.pipe(v.string(), v.trim(), v.toLowerCase(), v.nonEmpty())', text),
  kind('v.pipe(v.string(), v.email())', text),
  kind('v.pipe(v.string(), v.regex(/^a/))', text),
  kind('v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(10))', number),
  kind("v.pipe(v.number(), v.check((n) => n % 2 === 0, 'odd'), v.transform((n) => [n]))", number),
  kind("v.optional(v.string(), 'default')", fc.option(text, { nil: undefined })),
  kind('v.fallback(v.number(), () => 7)', number),
];

const grow = (inner) => [
  ...['object', 'object', 'strictObject', 'looseObject'].map((name) =>
    fields(inner).map(({ code, values }) => kind(`v.${name}(${code})`, values)),
  ),
  inner.map(({ code, values }) => kind(`v.array(${code})`, listOf(values))),
  inner.map(({ code, values }) => kind(`v.record(v.string(), ${code})`, fc.dictionary(text, values, { maxKeys: 2 }))),
  fc
    .tuple(fc.constantFrom('optional', 'nullable', 'nullish'), inner)
    .map(([name, { code, values }]) => kind(`v.${name}(${code})`, values)),
  fc.tuple(inner, inner).map(([x, y]) => kind(`v.union([${x.code}, ${y.code}])`, fc.oneof(x.values, y.values))),
  fc.tuple(inner, inner).map(([x, y]) => kind(`v.tuple([${x.code}, ${y.code}])`, fc.tuple(x.values, y.values))),
];

module.exports = {
  libraries: ['valibot'],
  head: "import * as v from 'valibot';",
  schemas: nested(leaves, grow),
  uses: (schema) =>
    ['is', 'safeParse', 'parse'].map((name) => [`specialize(v.${name}, ${schema})`, `(x) => v.${name}(${schema}, x)`]),
};
