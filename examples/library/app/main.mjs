import { specialize } from 'babel-plugin-specialize/runtime';
import { readRow, RowError } from '../rows/index.mjs';
import { PRODUCT } from './schema.mjs';

const readProduct = specialize(readRow, PRODUCT);

for (const line of ['7;Tea;2.5;yes', '8;Water;free;yes']) {
  try {
    console.log(readProduct(line));
  } catch (error) {
    if (!(error instanceof RowError)) throw error;
    console.log(error.message);
  }
}
