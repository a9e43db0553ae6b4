function swing(node, dt) {
  node.v += -node.stiffness * node.x * dt;
  node.x += node.v * dt;
}
function swingWalled(node, dt) {
  node.v += -node.stiffness * node.x * dt;
  node.x += node.v * dt;
  if (node.x < 0) node.v = Math.abs(node.v);
}
function swingLinear(node, dt) {
  node.v += (-node.stiffness * node.x - node.friction * node.v) * dt;
  node.x += node.v * dt;
}
function swingLinearWalled(node, dt) {
  node.v += (-node.stiffness * node.x - node.friction * node.v) * dt;
  node.x += node.v * dt;
  if (node.x < 0) node.v = Math.abs(node.v);
}
function swingQuadratic(node, dt) {
  node.v += (-node.stiffness * node.x - node.friction * node.v * Math.abs(node.v)) * dt;
  node.x += node.v * dt;
}
function swingQuadraticWalled(node, dt) {
  node.v += (-node.stiffness * node.x - node.friction * node.v * Math.abs(node.v)) * dt;
  node.x += node.v * dt;
  if (node.x < 0) node.v = Math.abs(node.v);
}
function fall(node, dt) {
  node.v += (-node.stiffness * node.x - 9.81) * dt;
  node.x += node.v * dt;
}
function fallWalled(node, dt) {
  node.v += (-node.stiffness * node.x - 9.81) * dt;
  node.x += node.v * dt;
  if (node.x < 0) node.v = Math.abs(node.v);
}
function fallLinear(node, dt) {
  node.v += (-node.stiffness * node.x - 9.81 - node.friction * node.v) * dt;
  node.x += node.v * dt;
}
function fallLinearWalled(node, dt) {
  node.v += (-node.stiffness * node.x - 9.81 - node.friction * node.v) * dt;
  node.x += node.v * dt;
  if (node.x < 0) node.v = Math.abs(node.v);
}
function fallQuadratic(node, dt) {
  node.v += (-node.stiffness * node.x - 9.81 - node.friction * node.v * Math.abs(node.v)) * dt;
  node.x += node.v * dt;
}
function fallQuadraticWalled(node, dt) {
  node.v += (-node.stiffness * node.x - 9.81 - node.friction * node.v * Math.abs(node.v)) * dt;
  node.x += node.v * dt;
  if (node.x < 0) node.v = Math.abs(node.v);
}

function check(flag, value, allowed) {
  if (!allowed.includes(value)) throw new RangeError(`${flag} is ${String(value)}; expected one of ${allowed.join(', ')}`);
}

export function chooseStep({ gravity, drag, walls }) {
  check('gravity', gravity, [true, false]);
  check('drag', drag, ['none', 'linear', 'quadratic']);
  check('walls', walls, [true, false]);
  if (gravity) {
    if (drag === 'linear') return walls ? fallLinearWalled : fallLinear;
    if (drag === 'quadratic') return walls ? fallQuadraticWalled : fallQuadratic;
    return walls ? fallWalled : fall;
  }
  if (drag === 'linear') return walls ? swingLinearWalled : swingLinear;
  if (drag === 'quadratic') return walls ? swingQuadraticWalled : swingQuadratic;
  return walls ? swingWalled : swing;
}
