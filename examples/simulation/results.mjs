import { bounce, glide, swing } from './motion.mjs';

const BARS = '▁▂▃▄▅▆▇█';

/** The height of a body let go at 10 m, every tenth of a second for four seconds. */
function simulate(step) {
  const body = { mass: 1, height: 10, speed: 0 };
  return Array.from({ length: 40 }, () => {
    for (let i = 0; i < 100; i++) step(body, 0.001);
    return body.height;
  });
}

function chart(heights) {
  const low = Math.min(...heights);
  const range = Math.max(...heights) - low;
  return heights.map((height) => BARS[Math.round(((height - low) / range) * (BARS.length - 1))]).join('');
}

for (const [name, step] of Object.entries({ bounce, swing, glide })) {
  const heights = simulate(step);
  console.log(`${name.padEnd(7)} ${chart(heights)}  ends at ${heights.at(-1).toFixed(2).padStart(5)} m`);
}
