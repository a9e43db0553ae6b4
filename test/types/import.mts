// The other files are CommonJS. An ES module sees the same types.
import { __, specialize } from 'babel-plugin-specialize/runtime';
import { typeOf } from './type-of.js';

typeOf(specialize(parseInt, __, 10)).is<(text: string) => number>();
