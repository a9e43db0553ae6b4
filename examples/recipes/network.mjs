import { readFileSync } from 'node:fs';
import { specialize } from 'babel-plugin-specialize/runtime';

function advance({ growth, leaks }, node, dt) {
  let change = 0;
  if (growth === 'logistic') change += node.rate * node.level * (1 - node.level / 100);
  if (growth === 'quadratic') change += node.rate * node.level * node.level;
  if (leaks) change -= 0.1 * node.level;
  node.level += change * dt;
  if (!Number.isFinite(node.level)) throw new RangeError(`${node.id} diverged`);
}

const chooseStep = specialize.select(advance, {
  growth: ['none', 'logistic', 'quadratic'],
  leaks: [true, false],
});

const config = JSON.parse(readFileSync(new URL('network.json', import.meta.url), 'utf8'));

for (const node of config.nodes) {
  const step = chooseStep(node);
  try {
    for (let i = 0; i < config.steps; i++) step(node, 0.01);
    console.log(`${node.id} ends at ${node.level.toFixed(2)}`);
  } catch (error) {
    console.log(error.message);
    console.error(error.stack);
  }
}
