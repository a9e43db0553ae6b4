import { __, specialize } from 'babel-plugin-specialize/runtime';
import ieee754 from 'ieee754';
import { clamp, distance, equation, FLAGS, scale, wrap } from './templates.mjs';

const { read } = ieee754;
export const readLittle = specialize(read, __, __, true);

export const equations = [
  specialize(equation, FLAGS[0]),
  specialize(equation, FLAGS[1]),
  specialize(equation, FLAGS[2]),
  specialize(equation, FLAGS[3]),
];

export const double = specialize(scale, 2);
export const toByte = specialize(clamp, 0, 255);
export const toHour = specialize(wrap, __, 24);
export const apart = specialize(distance, __, __, false);

export const fix = (template, flags) => specialize(template, flags);
