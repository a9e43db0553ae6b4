// `bind` cannot leave a position open, so for `__` it binds a function that takes the fixed argument first.
import ieee754 from 'ieee754';
import { clamp, distance, equation, FLAGS, scale, wrap } from './templates.mjs';

const { read } = ieee754;
const readAs = (isLittle, buffer, offset, mantissa, bytes) => read(buffer, offset, isLittle, mantissa, bytes);
export const readLittle = readAs.bind(undefined, true);

export const equations = FLAGS.map((flags) => equation.bind(undefined, flags));

export const double = scale.bind(undefined, 2);
export const toByte = clamp.bind(undefined, 0, 255);
export const toHour = ((size, x) => wrap(x, size)).bind(undefined, 24);
export const apart = ((isSigned, x, y) => distance(x, y, isSigned)).bind(undefined, false);

export const fix = (template, flags) => template.bind(undefined, flags);
