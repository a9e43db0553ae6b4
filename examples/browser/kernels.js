import { specialize } from 'babel-plugin-specialize/runtime';

/** Filters RGBA pixels with a square kernel. The border and the alpha channel stay as they are in `target`. */
export function convolve({ weights, divisor = 1, bias = 0 }, source, target, width, height) {
  const radius = (weights.length - 1) / 2;
  for (let y = radius; y < height - radius; y++) {
    for (let x = radius; x < width - radius; x++) {
      for (let channel = 0; channel < 3; channel++) {
        const center = (y * width + x) * 4 + channel;
        let sum = 0;
        for (let row = 0; row < weights.length; row++) {
          for (let column = 0; column < weights.length; column++) {
            const weight = weights[row][column];
            if (weight !== 0) sum += weight * source[center + ((row - radius) * width + (column - radius)) * 4];
          }
        }
        target[center] = sum / divisor + bias;
      }
    }
  }
}

// prettier-ignore
export const KERNELS = /** @type {const} */ ({
  edges: { weights: [[0, -4, 0], [-4, 16, -4], [0, -4, 0]] },
  sharpen: { weights: [[0, -1, 0], [-1, 5, -1], [0, -1, 0]] },
  emboss: { weights: [[-2, -1, 0], [-1, 0, 1], [0, 1, 2]], bias: 128 },
  blur: { weights: [[1, 2, 1], [2, 4, 2], [1, 2, 1]], divisor: 16 },
});

/** A function per kernel, with its loops over the weights unrolled and its zeros gone. */
export const filters = specialize.each(convolve, KERNELS);
