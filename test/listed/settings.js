// Prints, as JSON by library, what a program sees as it changes that library's settings, with and without the plugin.
const { buildWith } = require('./support');

/** Each makes one variant before the first change and one after it, and asks both after every change. */
const PROGRAMS = {
  valibot: {
    head: "import * as v from 'valibot'; const S = v.object({ a: v.string(), b: v.pipe(v.number(), v.minValue(1)) });",
    variant: 'specialize(v.safeParse, S)',
    ask: '(run) => run({ a: 1, b: 0 }).issues.map(({ message, lang }) => [message, lang])',
    changes: [
      "v.setGlobalMessage('global')",
      "v.setSchemaMessage(({ received }) => 'schema ' + received)",
      "v.setSpecificMessage(v.minValue, 'klein', 'de'), v.setGlobalConfig({ lang: 'de' })",
      'v.setGlobalConfig({ abortEarly: true })',
    ],
  },
  '@sinclair/typebox': {
    head: `import { FormatRegistry, Type } from '@sinclair/typebox';
      import { TypeSystemPolicy } from '@sinclair/typebox/system';
      import { Check } from '@sinclair/typebox/value';
      TypeSystemPolicy.InstanceMode = 'freeze';
      const S = Type.Object({ n: Type.Optional(Type.Number()), s: Type.Optional(Type.String({ format: 'even' })) });`,
    variant: 'specialize(Check, S)',
    ask: "(run) => [{ n: NaN }, [], { n: undefined }, { s: 'ab' }].map((x) => run(x))",
    changes: [
      ...['AllowNaN', 'AllowArrayObject', 'ExactOptionalPropertyTypes'].map(
        (key) => `Reflect.set(TypeSystemPolicy, ['${key}'].join(), true)`,
      ),
      "FormatRegistry.Set('even', (text) => text.length % 2 === 0)",
    ],
  },
  'date-fns': {
    head: "import { format, setDefaultOptions } from 'date-fns'; import { de } from 'date-fns/locale/de'; import { fr } from 'date-fns/locale/fr';",
    variant: "specialize(format, __, 'do MMMM yyyy, e')",
    ask: '(run) => run(new Date(2024, 2, 3))',
    changes: [
      'setDefaultOptions({ weekStartsOn: 3 })',
      'setDefaultOptions({ locale: de })',
      'setDefaultOptions({ locale: fr })',
    ],
  },
  'json-logic-js': {
    head: "import logic from 'json-logic-js';",
    variant: "specialize(logic.apply, { '+': [{ var: 'a' }, { if: [{ var: 'b' }, { twice: 2 }, 1] }] })",
    ask: '(run) => [{ a: 1 }, { a: 1, b: true }].map((x) => { try { return run(x); } catch (error) { return error.message; } })',
    changes: [
      "logic.add_operation('twice', (n) => n * 2)",
      "logic.add_operation('+', (a, b) => `${a}+${b}`)",
      "logic.rm_operation('var')",
    ],
  },
};

async function main() {
  const reports = {};
  for (const [name, { head, variant, ask, changes }] of Object.entries(PROGRAMS)) {
    const source = `${head}
      const ask = ${ask};
      const early = ${variant};
      export const seen = [[ask(early)]];
      ${changes[0]};
      const late = ${variant};
      ${changes.map((change) => `${change}; seen.push([ask(early), ask(late)]);`).join('\n')}`;
    const [plain, compiled] = [await buildWith(undefined, source, [name]), await buildWith([name], source)];
    reports[name] = { expected: plain.exports.seen, actual: compiled.exports.seen, misses: compiled.misses };
  }
  console.log(JSON.stringify(reports));
}

main();
