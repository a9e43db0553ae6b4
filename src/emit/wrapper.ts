/**
 * The law, written out for one missed call. The call keeps its arguments, and so their order, scope and `await`s, and
 * gives them to a function at the top level of the file.
 *
 *     specialize(scale, __, factor)
 *
 *     function makeDouble(template, factor) {
 *       return { double(x) { return template.call(this, x, factor); } }.double;
 *     }
 *     makeDouble(scale, factor)
 */
import type { types as t } from '@babel/core';
import { directive } from '../evaluate/walk/functions/closures';
import type { Missed, Wanted } from '../requests/missed';
import * as b from '../residual/build';
import { capitalize, toBindable } from '../residual/names';
import { at, type Variable } from '../residual/notes';
import { arityOf, isLoop, withoutDefault, writtenName } from '../syntax/shapes';
import { buildChooser, nameVariants } from './chooser';
import { local, method, type WrapperSupport } from './wrapper-support';

/** V8 does not inline a call that spreads its caller's arguments, so up to this many are passed one by one. */
const MAX_COUNTED = 3;
/** An engine optimizes each piece of source for the values that it meets, so up to this many keys get their own. */
const MAX_WRITTEN_OUT = 8;

/** The code of each position, and nothing for an open one. */
type Fixed = readonly (t.Expression | undefined)[];
type Kind<K> = Extract<Wanted, { kind: K }>;

interface Parts {
  name: string;
  /** After the template. */
  params: Variable[];
  body: t.Statement[];
}

export function buildMaker(missed: Missed, support: WrapperSupport): t.FunctionDeclaration {
  return new Maker(missed, support).build();
}

class Maker {
  private readonly template = local('template');
  private readonly call = local('call');
  /**
   * Where a wrapper is made once, an engine takes a bound `call` for a constant and inlines the template, whatever
   * `this` is. Where many share their source, it learns which function is called only from a plain call.
   */
  private readonly isBound: boolean;

  constructor(
    private readonly missed: Missed,
    private readonly support: WrapperSupport,
  ) {
    const { site, wanted } = missed;
    this.isBound = runsOnce(site) && wanted.kind !== 'select' && !isShared(wanted);
  }

  build(): t.FunctionDeclaration {
    const { missed, support, template } = this;
    const { wanted } = missed;
    const { name, params, body } =
      wanted.kind === 'specialize'
        ? this.one(wanted)
        : wanted.kind === 'each'
          ? this.each(wanted)
          : this.select(wanted);
    if (!missed.params && this.isBound) {
      const bound = b.call(b.member(this.builtInCall(), 'bind'), [b.mention(template)]);
      body.unshift(b.declaration('const', b.id(this.call), bound));
    }
    if (!missed.isFunction) body.unshift(support.checkTemplate(template));
    const id = b.id(local(`make${capitalize(toBindable(name, 'variant'))}`));
    const maker = b.namedFunc(id, [template, ...params].map(b.id), body);
    // A sloppy function would box `this` on the way.
    if (!support.isStrict) maker.body.directives.push(directive('use strict'));
    return at(missed.site.call, maker);
  }

  private one({ name, fixed, mayGetGaps }: Kind<'specialize'>): Parts {
    const held = fixed.map((source, i) => source && local(this.paramName(i) ?? writtenName(source) ?? 'fixed'));
    const wrapper = this.wrapper(
      name,
      held.map((variable) => variable && b.mention(variable)),
    );
    return {
      name,
      params: held.filter((variable) => variable !== undefined),
      body: [...(mayGetGaps ? this.support.checkGaps(name, this.template, held) : []), b.returns(wrapper)],
    };
  }

  private each(wanted: Kind<'each'>): Parts {
    const { site, templateName } = this.missed;
    const { keys, listed } = wanted;
    const table = local('table');
    const shared = isShared(wanted) ? this.sharedWrapper() : undefined;
    const body: t.Statement[] = shared ? [shared.declaration] : [];
    const properties = keys.map((key) => {
      const value = listed ? b.literal(listed.get(key)) : b.member(b.mention(table), key);
      if (shared) return b.property(key, shared.make(key, value));
      if (listed) return b.property(key, this.wrapper(key, [value]));
      const held = local(key);
      body.push(b.declaration('const', b.id(held), value));
      return b.property(key, this.wrapper(key, [b.mention(held)]));
    });
    const name = site.name || `${templateName || 'template'} variants`;
    return { name, params: [table], body: [...body, b.returns(b.object(properties))] };
  }

  /** A variant is made when it is first chosen, so one that is chosen alone has the wrapper's source to itself. */
  private select({ flags, choices }: Kind<'select'>): Parts {
    const { site, templateName } = this.missed;
    const made = local('made');
    const shared = this.sharedWrapper();
    const combinations = choices.map((choice) => ({ choice, variable: local('') }));
    nameVariants(templateName, flags, combinations);
    const { chooser, support } = buildChooser(flags, combinations, this.support.global, ({ choice, variable }) => {
      const values = flags.map(({ values }, i) => b.literal(values[choice[i] as number]));
      const properties = flags.map(({ key }, i) => b.property(key ?? '', values[i] as t.Expression));
      const fixed = flags[0] && flags[0].key === undefined ? (values[0] as t.Expression) : b.object(properties);
      const slot = (): t.MemberExpression => b.member(b.mention(made), b.literal(choices.indexOf(choice)));
      return b.logical('||', slot(), b.assign(slot(), shared.make(variable.name, fixed)));
    });
    const name = site.name || `choose${capitalize(toBindable(templateName, 'variant'))}`;
    const result = b.returns(method(name, chooser.params, chooser.body.body));
    const body = [b.declaration('const', b.id(made), b.array([])), shared.declaration, ...support, result];
    return { name, params: [local('table')], body };
  }

  /** One function that makes the wrapper for any name and first argument. */
  private sharedWrapper(): { declaration: t.Statement; make(name: string, value: t.Expression): t.Expression } {
    const [variant, name, value] = [local('variant'), local('name'), local(this.paramName(0) ?? 'fixed')];
    const body = [b.returns(this.wrapper(name, [b.mention(value)]))];
    return {
      declaration: b.namedFunc(b.id(variant), [name, value].map(b.id), body),
      make: (text, fixed) => b.call(b.mention(variant), [b.literal(text), fixed]),
    };
  }

  private wrapper(name: string | Variable, fixed: Fixed): t.Expression {
    const { params } = this.missed;
    const slots = Array.from(
      { length: Math.max(fixed.length, params?.length ?? 0) },
      (_, i) => fixed[i] ?? local(this.paramName(i) ?? `arg${i}`),
    );
    const open = slots.filter((slot) => 'kind' in slot).map(b.id);
    const args = (): t.Expression[] => slots.map((slot) => ('kind' in slot ? b.mention(slot) : b.copy(slot)));
    const positions = fixed.flatMap((item, i) => (item ? [i] : []));
    if (params) {
      const wrapper = method(name, open, [b.returns(this.callTemplate(args()))]);
      const isRight = slots.every((_, i) => fixed[i] || i < arityOf(params));
      return isRight ? wrapper : this.support.withLength(wrapper, this.template, positions);
    }

    // The template may count its arguments.
    const rest = local('rest');
    const cases = Array.from({ length: MAX_COUNTED + 1 }, (_, count): t.SwitchCase => {
      const more = Array.from({ length: count }, (_, i) => b.member(b.mention(rest), String(i)));
      const all = [...args(), ...more];
      const call = this.isBound ? this.callTemplate(all) : b.call(b.mention(this.template), all);
      return { type: 'SwitchCase', test: b.literal(count), consequent: [b.returns(call)] };
    });
    const counted: t.Statement = { type: 'SwitchStatement', discriminant: b.member(b.mention(rest), 'length'), cases };
    const hasNoThis = b.binary('===', { type: 'ThisExpression' }, b.literal(undefined));
    const body = [
      this.isBound ? counted : b.branch(hasNoThis, [counted]),
      b.returns(this.callTemplate([...args(), b.spread(b.mention(rest))])),
    ];
    const wrapper = method(name, [...open, { type: 'RestElement', argument: b.id(rest) }], body);
    return this.support.withLength(wrapper, this.template, positions);
  }

  private callTemplate(args: b.Argument[]): t.Expression {
    const template = b.mention(this.template);
    const all: b.Argument[] = [{ type: 'ThisExpression' }, ...args];
    if (this.missed.params) return b.call(b.member(template, 'call'), all);
    return this.isBound
      ? b.call(b.mention(this.call), all)
      : b.call(b.member(this.builtInCall(), 'call'), [template, ...all]);
  }

  /** An unknown function may have a `call` of its own, or none. */
  private builtInCall(): t.Expression {
    return b.member(b.member(this.support.global('Function'), 'prototype'), 'call');
  }

  private paramName(position: number): string | undefined {
    const param = this.missed.params?.[position];
    return param && writtenName(withoutDefault(param));
  }
}

function isShared(wanted: Wanted): boolean {
  return wanted.kind === 'each' && wanted.keys.length > MAX_WRITTEN_OUT;
}

function runsOnce({ call, scope, analysis }: Missed['site']): boolean {
  let node: t.Node | undefined = call;
  while (node && !isLoop(node)) node = analysis.parents.get(node);
  return !node && scope.owner === analysis.root;
}
