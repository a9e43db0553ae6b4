import { specialize } from 'babel-plugin-specialize/runtime';

const BINARY = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  less: (a, b) => a < b,
  min: Math.min,
  max: Math.max,
};

function run(program, inputs) {
  const stack = [];
  let pc = 0;
  while (pc < program.length) {
    const [op, argument] = program[pc++];
    switch (op) {
      case 'push':
        stack.push(argument);
        break;
      case 'load':
        stack.push(inputs[argument]);
        break;
      case 'dup':
        stack.push(stack[stack.length - 1]);
        break;
      case 'returnIf':
        if (stack.pop()) return argument;
        break;
      default: {
        const right = stack.pop();
        const left = stack.pop();
        stack.push(BINARY[op](left, right));
      }
    }
  }
  return stack.pop();
}

export const shipping = specialize(run, [
  ['push', 100], ['load', 'total'], ['less'], ['returnIf', 0],
  ['load', 'weight'], ['push', 1.2], ['mul'], ['load', 'distance'], ['push', 50], ['div'], ['add'],
  ['push', 4], ['max'], ['push', 25], ['min'],
]);
export const risk = specialize(run, [
  ['load', 'total'], ['push', 60], ['sub'], ['dup'], ['mul'],
  ['load', 'distance'], ['push', 1], ['add'], ['div'],
]);
