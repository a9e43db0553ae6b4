const { parseSync, types } = require('@babel/core');
const { analyse } = require('../dist/analysis/analyse');
const { Context } = require('../dist/evaluate/state/context');
const { EVENTS } = require('../dist/evaluate/state/measurements');
const { Abandon, Plan } = require('../dist/evaluate/state/plan');
const { ArrayShape, prototypeOf, Shape } = require('../dist/evaluate/state/shapes');
const { primitive } = require('../dist/evaluate/state/values');
const { judgeCall, judgeLoop } = require('../dist/evaluate/walk/profit');
const { DEFAULT_LIMITS: limits } = require('../dist/options');
const { useTypes } = require('../dist/syntax/tree');

describe('a shape', () => {
  const member = (value) => ({ value: primitive(value) });
  const shapeOf = (...keys) => new Shape(prototypeOf('Object'), new Map(keys.map((key) => [key, member(key)])));

  test("gives its keys in the language's order", () => {
    const keys = ['b', '10', 'a', '2', '-1', '02'];
    expect(shapeOf(...keys).keys()).toEqual(Object.keys(Object.fromEntries(keys.map((key) => [key, 0]))));
  });

  test('has its old order when a deletion is undone', () => {
    const shape = shapeOf('a', 'b');
    const undo = shape.set('a', undefined);
    expect(shape.keys()).toEqual(['b']);
    undo();
    expect(shape.keys()).toEqual(['a', 'b']);
  });

  test('does not list a symbol among its keys', () => {
    const shape = shapeOf('a');
    const undo = shape.set(Symbol.iterator, member(1));
    expect([shape.isOrdinary, shape.keys(), shape.hidden()]).toEqual([false, ['a'], [[Symbol.iterator, member(1)]]]);
    undo();
    expect([shape.isOrdinary, shape.has(Symbol.iterator)]).toEqual([true, false]);
  });

  test('inherits from its prototype', () => {
    const shapes = [new Shape(primitive(null)), shapeOf(), new ArrayShape(new Map(), 0)];
    expect(shapes.map((shape) => shape.inherits('toString'))).toEqual([false, true, true]);
    expect(shapes.map((shape) => shape.inherits('map'))).toEqual([false, false, true]);
  });
});

test('an abandoned attempt leaves no measurement, statement, change or decision', () => {
  useTypes(types);
  const { program } = parseSync('f();', { configFile: false });
  const [node] = program.body;
  const moment = { analysis: analyse(program), node: node.expression, deferred: false };
  const ctx = new Context({ surroundings: { limits, isTraced: true } }, new Plan(), moment);
  const record = { known: true };
  const state = () => structuredClone([ctx.measured, ctx.at.block.statements, ctx.journal.decisions, record]);
  const before = state();
  const outcome = ctx.attempt(() => {
    for (const event of Object.keys(EVENTS)) ctx.record(event);
    ctx.emit(node);
    ctx.journal.set(record, 'known', false);
    ctx.decide('kept', node, 'for a test');
    throw new Abandon();
  });
  expect(outcome).toBeInstanceOf(Abandon);
  expect(state()).toEqual(before);
});

test.each([
  ['decides nothing', { decisions: 0 }, {}, 'left'],
  ['decides nothing but is small', { decisions: 0, size: 3 }, {}, 'inlined'],
  ['decides something', {}, {}, 'inlined'],
  ['is too large', { size: limits.inlineSize + 1 }, {}, 'helper'],
  ['is too large and cannot be a helper', { size: limits.inlineSize + 1 }, { mayBeHelper: false }, 'inlined'],
  ['is in a function that is short of room', {}, { isShortOfRoom: true }, 'helper'],
  ['has a loop of its own', { loops: 1, standsAlone: true }, {}, 'helper'],
  ['runs once', {}, { runsOnce: true }, 'left'],
])('a call that %s', (_, trial, prospect, verdict) => {
  const usual = { isInformed: true, role: 'other', sourceSize: 100, mayBeHelper: true };
  const judged = judgeCall({ ...usual, ...prospect }, { size: 50, decisions: 1, loops: 0, ...trial }, limits);
  expect(judged.verdict).toBe(verdict);
});

test.each([
  ['only counts', { dataReads: 0 }, 16],
  ['only indexes a table', { lookups: 1 }, limits.unroll / 4],
  ['follows data', {}, limits.unroll],
  ['leaves no code', { size: 0 }, limits.unroll * 16],
  ['changes nothing that is known', { hasProgressed: false }, 0],
])('the iterations allowed to a loop that %s', (_, loop, allowed) => {
  const usual = { size: 1, decisions: 1, lookups: 0, dataReads: 1, hasProgressed: true };
  let count = 0;
  while (!judgeLoop({ ...usual, ...loop, count }, limits)) count++;
  expect(count).toBe(allowed);
});
