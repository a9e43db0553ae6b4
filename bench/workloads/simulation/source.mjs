import { specialize } from 'babel-plugin-specialize/runtime';

function advance({ gravity, drag, walls }, node, dt) {
  let force = -node.stiffness * node.x;
  if (gravity) force -= 9.81;
  if (drag === 'linear') force -= node.friction * node.v;
  else if (drag === 'quadratic') force -= node.friction * node.v * Math.abs(node.v);
  node.v += force * dt;
  node.x += node.v * dt;
  if (walls && node.x < 0) node.v = Math.abs(node.v);
}

export const chooseStep = specialize.select(advance, {
  gravity: [true, false],
  drag: ['none', 'linear', 'quadratic'],
  walls: [true, false],
});
