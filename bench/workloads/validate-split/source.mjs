import { specialize } from 'babel-plugin-specialize/runtime';
import { order } from './schema.mjs';
import { matches } from './template.mjs';

export const isOrder = specialize(matches, order);
