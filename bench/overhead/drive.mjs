// Each export is a row: it takes a subject's module, and returns the timed function.
import { equation, FLAGS } from './templates.mjs';

export function ieee754({ readLittle }) {
  const bytes = Uint8Array.from({ length: 4096 }, (_, i) => (i * 7) % 61);
  return () => {
    let total = 0;
    for (let offset = 0; offset < bytes.length; offset += 4) total += readLittle(bytes, offset, 23, 4);
    return total;
  };
}

/** One call that meets each function in turn, so that none is inlined there. */
function inTurn(functions, call) {
  return () => {
    let total = 0;
    for (let step = 0; step < 5_000; step++) {
      for (let i = 0; i < functions.length; i++) total += call(functions[i], step & 15, i);
    }
    return total;
  };
}

const asEquations = ([constant, shifted, linear, power]) =>
  inTurn([constant, shifted, linear, linear, shifted, linear, constant, power], (f, a, b) => f(a, b, 2));

export const equations = (subject) => asEquations(subject.equations);

/** As methods, which a wrapper has to pass a `this` for. */
export function methods({ equations: [constant, shifted, linear, power] }) {
  const nodes = [constant, shifted, linear, linear, shifted, linear, constant, power];
  return () => {
    let total = 0;
    for (let step = 0; step < 5_000; step++) {
      for (let i = 0; i < nodes.length; i++) total += nodes[i](step & 15, i, 2);
    }
    return total;
  };
}

export const factory = ({ fix }) => asEquations(FLAGS.map((flags) => fix(equation, flags)));

export const shapes = ({ double, toByte, toHour, apart }) =>
  inTurn([double, toByte, toHour, apart], (f, x, y) => f(x, y));

export function inlined({ double, toByte, toHour, apart }) {
  return () => {
    let total = 0;
    for (let i = 0; i < 20_000; i++) total += apart(toByte(double(i & 255)), toHour(i));
    return total;
  };
}
