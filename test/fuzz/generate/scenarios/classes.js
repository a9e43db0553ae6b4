// Subjects that are instances: of a class with a parent, of a `function` constructor, a builder and a tree.
const { rows, spoilers } = require('./text');

const LARGE =
  'let sum = 0; for (let i = 0; i < x; i++) { if (i & 1) sum += this.a * i; else if (sum > 9) sum -= this.list[0]; else sum += this.list.length; log([i, sum]); } switch (sum & 3) { case 0: log(this.a + sum); break; case 1: log(sum * x - this.a); default: sum += tick(); } return sum + this.a;';

const STATE = rows(`
  a = N$; list = [N$, N$]; constructor(a) { <<this.a = a; ~ if (a) this.a += a; ~ >> }
  constructor(a = N$, options) { Object.assign(this, DEFAULTS$, { a }, options); }
  constructor(a, options) { const all = { ...DEFAULTS$, ...options }; this.a = a ?? all.a; this.list = all.list; }
  a; list = DEFAULTS$.list; constructor(a) { this.a = a; <<Object.freeze(this); ~ log(a); ~ this.b = new.target.unit; ~  ~ >> }
  #a; list = [N$]; constructor(a) { this.#a = a; } get a() { return this.#a; } set a(a) { this.#a = a + 1; }
  constructor(...all) { this.list = all; this.a = arguments.length; <<this.early = this.run(1); ~ >> }
`);
const TYPED_STATE = rows(`
  list: number[] = [N$]; constructor(<<public ~ private ~ readonly>> a: number = N$) {}
  a!: number; <<declare  ~ >>list: number[]; b?: number; constructor(a: number) { this.a = a; this.list = [a]; }
  constructor(public a: number, protected options?: object, readonly list = [a, N$]) { <<this.a++; ~ >> }
`);

const MEMBERS = [
  `run(x) { <<return this.a * x + this.step(x); ~ return this.a > 1 ? x : this.twice; ~ ${LARGE}>> }`,
  'step(x) { return <<x + this.list[0] ~ this.#hidden + x ~ this.#inner(x) ~ this.#shown>>; }',
  'get twice() { return this.a * 2; } <<set twice(value) { this.a = value; } ~ set twice(value) { log(value); } ~ >>',
  '#hidden = N$; #inner(x) { return this.#hidden * x; } get #shown() { return this.#hidden + 1; }',
  'static unit = N$; static of(a) { return new this(a + this.unit); } static owns(it) { return #hidden in it; }',
  'with(a) { this.a = a; return this; } bump() { this.#hidden++; } self() { return this; }',
];

const CHILDREN = rows(`
  constructor(a) { super(a + 1, { list: [N$] }); <<this.a = 3; ~ this.extra = this.step(1); ~ >> }
  step(x) { return <<super.step(x) + 1 ~ -x ~ super.twice ~ (() => super.step(x))()>>; }
  step() { return this.constructor.unit; }
  run(x) { return <<super.run(x + 1) ~ this.step(x) * 2>>; }
  step = (x) => this.a - x;
  <<a ~ twice>><< = N$ ~ >>;
  get twice() { return super.twice + 1; }
  static unit = <<7 ~ super.unit + 1 ~ this.name.length>>;
  static of(a) { return super.of(a * 2); }
  ['__proto__'] = N$;
`);

const USES = rows(`
  return %.run(x);
  return %.run(x) + %.run(N$) + %.step(x);
  return %.a > 1 ? %.step(x) : %.twice;
  return [% instanceof Base$, % instanceof Child$, 'run' in %, 'a' in %, Object.hasOwn(%, 'step'), %.a];
  return <<Object.keys(%) ~ Reflect.ownKeys(%) ~ Object.getOwnPropertyNames(%) ~ Object.keys({ ...% })>>.join() + %.a;
  const seen = []; for (const name in %) seen.push(name); return seen.join() + %.step(x);
  const made = <<new Base$(x) ~ new Child$(N$) ~ Child$.of(x) ~ new %.constructor(2)>>; return made<< ~ .with(x) ~ .with(1).with(2)>>.run(x) + %.a;
  const made = new Child$(1); <<made.twice = x; ~ made.bump(); ~ if (x > 1) made.a = 5; ~ made.step = () => 9;>> return made.run(x) + %.step(1);
  const { step } = %; return <<step.call(%, x) ~ step.bind(%)(x) ~ step.apply(%, [x]) ~ step(x)>>;
  const { a, twice, list: [first] } = %; return a ? twice + x : first;
  return %.self().step(x) + %.constructor.unit;
`);

const PROTOTYPE =
  '<<%.constructor.prototype ~ %.__proto__ ~ Object.getPrototypeOf(%) ~ Base$.prototype ~ new Base$(1).__proto__>>';
const SPOILERS = spoilers(`
  % :: <<%.a = tick() + 5 ~ %.a++ ~ delete %.a ~ Object.assign(%, { a: 7 }) ~ %[id('a')] = 8 ~ keep(%), poke()>>
  % :: <<%.step = () => 50 ~ %.run = () => 51 ~ %.twice = 9 ~ %.__proto__ = { run: () => 52, step: () => 53 }>>
  % :: Object.defineProperty(%, '<<a ~ twice>>', { get: tick })
  %.list :: <<%[0] = 9 ~ %.unshift(8) ~ keep(%), poke()>>
  ${PROTOTYPE} :: <<%.step = () => 60 ~ %.run = () => 61 ~ delete %.step ~ Object.assign(%, { run: tick })>>
  ${PROTOTYPE} :: Object.defineProperty(%, '<<a ~ twice>>', { get: tick, set: log })
  <<new Base$(2) ~ new %.constructor(1)>> :: <<Object.getPrototypeOf(%) ~ %.constructor.prototype>>.<<run ~ step>> = () => 62
  %.constructor :: <<%.unit = 70 ~ %.prototype.step = () => 71 ~ Object.defineProperty(%, Symbol.hasInstance, { value: flip })>>
`);

const LEAKS = rows(`
  leak = keep(<<this ~ this.list ~ () => this.a++ ~ () => this.bump()>>);
  static { keep(() => { this.prototype.step = tick; }); }
  static all = []; leak = Base$.all.push(this); static leak = keep(() => { for (const it of Base$.all) it.a = 9; });
  static count = 0; serial = (Base$.unit += ++Base$.count);
`);

/** One of these makes the evaluator give up on a class, and then no proof about it is put to the test. */
const UNUSUAL = /\.constructor|__proto__|freeze|arguments|super\.twice|\{ step \}|name in|ownKeys/;

function hierarchy(g, isSpoiled) {
  const isPlain = g.chance(0.6);
  const suited = (table) => table.filter((row) => !isPlain || !UNUSUAL.test(row));
  const state = g.pick(g.module?.isTyped && g.chance(0.7) ? TYPED_STATE : suited(STATE));
  const members = [state, ...MEMBERS, isSpoiled && g.chance(0.25) ? g.pick(LEAKS) : ''];
  const overrides = new Set(g.times(0, 3, () => g.pick(suited(CHILDREN))));
  // A frozen instance refuses a child's fields.
  const value = /freeze/.test(state)
    ? 'new Base$(N$)'
    : '<<new Base$(N$) ~ new Child$(N$) ~ Child$.of(N$) ~ new Base$(1).with(N$).with(N$)>>';
  return {
    declarations: [
      'const DEFAULTS$ = { a: N$, list: [N$, 2] };',
      `<<class Base$ ~ class Base$ ~ const Base$ = class>> {\n${members.join('\n')}\n};`,
      `class Child$ extends Base$ {\n${[...overrides].join('\n')}\n}`,
    ],
    value,
    uses: [...suited(USES), 'return [Base$.owns(%), Base$.owns({}), Child$.unit, %.step(x)];'],
    spoilers: [
      ...SPOILERS,
      ...spoilers('% :: <<%.bump() ~ %.with(8) ~ %.self().a = 6>>\nDEFAULTS$ :: %.list[0] = %.a = 9'),
    ],
    method: '<<Base$ ~ Child$>>.prototype.<<run ~ step>>',
  };
}

function constructorFunction() {
  return {
    declarations: [
      'function Base$(a) { <<if (!(this instanceof Base$)) return new Base$(a); ~ >> this.a = a; this.list = [N$, a]; << ~  ~ return 1;>> }',
      '<<Base$.prototype.step = function (x) { return x + this.list[0]; }; ~ Base$.prototype = { constructor: Base$, step(x) { return x - this.a; } };>>',
      `Base$.prototype.run = function (x) { <<return this.a * this.step(x); ~ ${LARGE}>> };`,
      'Object.assign(Base$.prototype, { twice: N$, self() { return this; }, with(a) { this.a = a; return this; }, bump() { this.a++; } });',
      'function Child$(a) { Base$.call(this, a + 1); }',
      '<<Child$.prototype = Object.create(Base$.prototype); ~ Object.setPrototypeOf(Child$.prototype, Base$.prototype); ~ Child$.prototype = new Base$(3);>>',
      '<<Child$.prototype.step = function (x) { return Base$.prototype.step.call(this, x) + 1; }; ~ >>',
      'Child$.of = function (a) { return new this(a); };',
    ],
    value: 'new <<Base$ ~ Child$>>(N$)',
    uses: USES,
    spoilers: [...SPOILERS, ['Base$', '%.prototype = { run: tick, step: tick }']],
    method: '<<Base$ ~ Child$>>.prototype.<<run ~ step>>',
  };
}

function builder(g) {
  const chain = g.times(1, 4, () => '.<<min(N$) ~ max(N$) ~ optional() ~ check((x) => x !== N$)>>').join('');
  return {
    declarations: [
      `class Rule$ {
<<checks = []; ~ constructor() { this.checks = []; }>>
check(test) { <<this.checks.push(test); return this; ~ this.checks = [...this.checks, test]; return this; ~ const next = new Rule$(); next.checks = this.checks.concat(test); return next;>> }
min(n) { return this.check((x) => x >= n); }
max(n) { this.limit = n; return this.check(<<(x) => x <= n ~ (x) => x <= this.limit>>); }
optional() { this.isOptional = true; return this; }
run(x) { if (this.isOptional && !x) return 'none'; <<for (const test of this.checks) if (!test(x)) return false; return true; ~ return this.checks.map((test) => test(x)).join();>> }
}`,
    ],
    value: `new Rule$()${chain}`,
    uses: [
      'return %.run(x);',
      'return [%.run(x), %.run(N$), %.checks.length];',
      'return new Rule$().min(x).run(2) + %.run(x);',
    ],
    spoilers: spoilers(`
      % :: <<%.min(9) ~ %.max(-1) ~ %.optional() ~ %.limit = -1 ~ %.run = tick>>
      %.checks :: <<%.push(flip) ~ %.length = 0 ~ %[0] = flip>>
      new Rule$() :: %.__proto__.run = tick
    `),
    method: 'Rule$.prototype.run',
  };
}

function tree(g) {
  const node = (depth) =>
    depth > 0
      ? `new <<Sum$ ~ Pick$>>(${node(g.int(0, depth - 1))}, ${node(depth - 1)})`
      : '<<new Leaf$(N$) ~ new Input$() ~ ONE$>>';
  return {
    declarations: [
      'class Node$ { size() { return 1; } run() { throw new TypeError(); } }',
      'class Leaf$ extends Node$ { constructor(a) { super(); this.a = a; } run() { return this.a; } }',
      'class Input$ extends Node$ { run(x) { return <<x ~ x + tick()>>; } }',
      'class Sum$ extends Node$ { constructor(left, right) { super(); <<this.left = left; this.right = right; ~ Object.assign(this, { left, right });>> } size() { return super.size() + this.left.size() + this.right.size(); } run(x) { return this.left.run(x) + this.right.run(x); } }',
      'class Pick$ extends Sum$ { run(x) { return <<(x > 1 ? this.left : this.right).run(x) ~ this.left.run(x) || super.run(x - 1)>>; } }',
      'const ONE$ = new Leaf$(1);',
    ],
    value: node(g.int(1, 3)),
    uses: rows(`
      return %.run(x) + %.size();
      const walk = (node) => (node instanceof Sum$ ? walk(node.left) - walk(node.right) : node.run(x)); return walk(%);
      let node = %; while (node.left) node = x-- > 1 ? node.left : node.right; return [node === ONE$, node.run(x)];
      return new Sum$(%, new Leaf$(x)).run(x);
    `),
    spoilers: spoilers(`
      % :: <<%.left = new Leaf$(9) ~ %.right = %.left>>
      <<%.left ~ %.right ~ ONE$>> :: <<%.a = 9 ~ %.run = tick ~ %.__proto__.run = tick ~ keep(%), poke()>>
      <<new Input$() ~ new Leaf$(0)>> :: <<%.constructor.prototype.run = tick ~ %.__proto__.__proto__.size = tick>>
    `),
    method: 'Sum$.prototype.run',
  };
}

module.exports = { builder, constructorFunction, hierarchy, tree };
