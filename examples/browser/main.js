/* global document, ImageData, Option */
import { KERNELS, convolve, filters } from './kernels.js';

const ROUNDS = 9;

const find = (selector) => document.querySelector(selector);
const contextOf = (id) => find(`#${id} canvas`).getContext('2d');

function drawOriginal() {
  const context = contextOf('original');
  const { width, height } = context.canvas;
  const sky = context.createLinearGradient(0, 0, 0, height);
  sky.addColorStop(0, '#1b2a6b');
  sky.addColorStop(1, '#f2a65a');
  context.fillStyle = sky;
  context.fillRect(0, 0, width, height);
  for (let seed = 1; seed < 420; seed++) {
    const angle = seed * Math.PI * (3 - Math.sqrt(5));
    const distance = 11.5 * Math.sqrt(seed);
    context.fillStyle = `hsl(${seed * 0.8} 85% 65%)`;
    context.beginPath();
    context.arc(
      width / 2 + distance * Math.cos(angle),
      height / 2 + distance * Math.sin(angle),
      4 + seed / 90,
      0,
      2 * Math.PI,
    );
    context.fill();
  }
  return context.getImageData(0, 0, width, height);
}

const original = drawOriginal();

/** Shows the filtered picture, and the median time of the rounds. */
function show(id, filter) {
  const { data, width, height } = original;
  const pixels = data.slice();
  const times = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    filter(data, pixels, width, height);
    return performance.now() - start;
  });
  const time = times.sort((a, b) => a - b)[Math.floor(ROUNDS / 2)];
  contextOf(id).putImageData(new ImageData(pixels, width, height), 0, 0);
  find(`#${id} .time`).textContent = `${time.toFixed(1)} ms`;
  return { pixels, time };
}

function compare() {
  const name = find('#kernel').value;
  const generic = show('generic', (...args) => convolve(KERNELS[name], ...args));
  const specialized = show('specialized', filters[name]);
  const verdict = generic.pixels.every((value, index) => value === specialized.pixels[index])
    ? 'are identical'
    : 'differ';
  const ratio = (generic.time / specialized.time).toFixed(1);
  find('#status').textContent = `${name}: the pictures ${verdict}, and the variant is ${ratio} times as fast.`;
  find('#code').textContent = filters[name].toString();
}

find('#kernel').append(...Object.keys(KERNELS).map((name) => new Option(name)));
find('#kernel').addEventListener('change', compare);
compare();
