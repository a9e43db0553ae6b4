import { readFileSync } from 'node:fs';

export default ({ chooseStep }) => {
  const { dt, steps, groups } = JSON.parse(readFileSync(new URL('config.json', import.meta.url), 'utf8'));
  const nodes = groups.flatMap((group) =>
    Array.from({ length: group.count }, () => ({ x: 0.5, v: 0.5, stiffness: group.stiffness, friction: group.friction, step: chooseStep(group) })),
  );
  return () => {
    for (let i = 0; i < nodes.length; i++) {
      nodes[i].x = 0.05 + (i % 97) / 50;
      nodes[i].v = -0.5;
    }
    for (let step = 0; step < steps; step++) {
      for (let i = 0; i < nodes.length; i++) nodes[i].step(nodes[i], dt);
    }
    let total = 0;
    for (let i = 0; i < nodes.length; i++) total += nodes[i].x;
    return total;
  };
};
