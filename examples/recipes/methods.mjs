import { specialize } from 'babel-plugin-specialize/runtime';

function move({ axis, sign }, distance) {
  this[axis] += sign * distance;
  return this;
}

function getField(field) {
  return this.fields[field];
}

function setField({ field, type }, value) {
  if (typeof value !== type) throw new TypeError(`${field} must be a ${type}`);
  this.fields[field] = value;
}

function logged(method) {
  return function (...args) {
    console.log(`${this.label}.${method.name}(${args})`);
    return method.apply(this, args);
  };
}

class Turtle {
  fields = { label: 'turtle', x: 0, y: 0 };
}

const moves = specialize.each(move, {
  left: { axis: 'x', sign: -1 },
  right: { axis: 'x', sign: 1 },
  up: { axis: 'y', sign: 1 },
  down: { axis: 'y', sign: -1 },
});
for (const [name, method] of Object.entries(moves)) {
  Object.defineProperty(Turtle.prototype, name, { value: logged(method), writable: true, configurable: true });
}

const getters = specialize.each(getField, ['label', 'x', 'y']);
const setters = specialize.each(setField, {
  label: { field: 'label', type: 'string' },
  x: { field: 'x', type: 'number' },
  y: { field: 'y', type: 'number' },
});
for (const field of Object.keys(getters)) {
  Object.defineProperty(Turtle.prototype, field, { get: getters[field], set: setters[field], configurable: true });
}

const turtle = new Turtle();
turtle.label = 'pen';
turtle.right(5).up(2).left(1);
console.log(`at ${turtle.x}, ${turtle.y}`);
try {
  turtle.x = 'far';
} catch (error) {
  console.log(error.message);
}
