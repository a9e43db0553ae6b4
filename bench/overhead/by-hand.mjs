// Model-written baselines in the style of hand-specialized code: here, wrappers that pass on no `this` and a set
// number of arguments.
import ieee754 from 'ieee754';
import { clamp, distance, equation, FLAGS, scale, wrap } from './templates.mjs';

const { read } = ieee754;
export const readLittle = (buffer, offset, mantissa, bytes) => read(buffer, offset, true, mantissa, bytes);

const [bare, sum, product, power] = FLAGS;
export const equations = [
  (a, b, c) => equation(bare, a, b, c),
  (a, b, c) => equation(sum, a, b, c),
  (a, b, c) => equation(product, a, b, c),
  (a, b, c) => equation(power, a, b, c),
];

export const double = (x) => scale(2, x);
export const toByte = (x) => clamp(0, 255, x);
export const toHour = (x) => wrap(x, 24);
export const apart = (x, y) => distance(x, y, false);

export const fix = (template, flags) => (a, b, c) => template(flags, a, b, c);
