// A write that the plugin can see wins over a mark, by whatever way the data gets to it.
const { compile, root } = require('./support/babel');
const { load } = require('./support/libraries');

const program = (write) => `
  const { specialize } = require('babel-plugin-specialize/runtime');
  const config = /** @type {const} */ ({ on: false });
  module.exports = specialize((c) => (c.on ? 'on' : 'off'), config);
  ${write}`;

const build = (write) => compile(program(write), 'marks.js', { pluginOptions: { onMissed: 'ignore' } }).code;
const run = (code) => load(code, `${root}/marks.js`)();

test.each([
  'const store = { get() { return config; } }; store.get().on = true;',
  'class S { get config() { return config; } } new S().config.on = true;',
  "const m = new Map([['c', config]]); m.get('c').on = true;",
  'function set(c) { c.on = true; } set.apply(null, [config]);',
  'function set(c) { c.on = true; } set(...[config]);',
  'function set(c) { c.on = true; } set.bind(null, config)();',
  'const { assign } = Object; assign(config, { on: true });',
  'function set() { arguments[0].on = true; } set(config);',
  'class S { constructor(c) { this.c = c; } } const s = new S(config); s.c.on = true;',
  'class S { static c = config; } S.c.on = true;',
  'class A { constructor(c) { this.c = c; } } class B extends A { set() { this.c.on = true; } } new B(config).set();',
  'class A { constructor(c) { this.c = c; } set() { const { c } = this; c.on = true; } } new A(config).set();',
  "const setter = (k) => (c) => { c[k] = true; }; setter('on')(config);",
  'let set; set = (c) => { c.on = true; }; set(config);',
  'function A() {} A.prototype.set = function (c) { c.on = true; }; new A().set(config);',
  'function* all() { yield config; } for (const c of all()) c.on = true;',
  'for (const c of [].concat(config)) c.on = true;',
  'const plugins = [(c) => { c.on = true; }]; for (const p of plugins) p(config);',
  'const stack = [config]; stack.pop().on = true;',
  'Object.seal(config).on = true;',
  'const queue = { last: config, pop() { return this.last; } }; queue.pop().on = true;',
  'Array.of(config)[0].on = true;',
  'Array.from([config], (c) => { c.on = true; });',
  '[config].splice(0, 1)[0].on = true;',
  'Array(1).fill(config)[0].on = true;',
  '[0].with(0, config)[0].on = true;',
  '[0].flatMap(() => config)[0].on = true;',
  '[0].reduce(() => config, null).on = true;',
  'const lib = { set(c) { c.on = true; } }; const { set } = lib; set(config);',
])('%s', (write) => {
  expect(run(program(write))).toBe('on');
  expect(run(build(write))).toBe('on');
});

test('the mark holds where the data only gets out of sight', () => {
  const code = build('globalThis.unseen?.(config); const other = {}; other.on = true;');
  expect(code).not.toContain("'on'");
  expect(run(code)).toBe('off');
});
