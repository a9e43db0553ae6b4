import { specialize } from 'babel-plugin-specialize/runtime';

function advance({ gravity, spring, drag, floor }, body, dt) {
  let force = 0;
  if (gravity) force -= gravity * body.mass;
  if (spring) force -= spring * body.height;
  if (drag) force -= drag * body.speed * Math.abs(body.speed);
  body.speed += (force / body.mass) * dt;
  if (Number.isNaN(body.speed)) throw new RangeError('speed is not a number');
  body.height += body.speed * dt;
  if (floor && body.height < 0) body.speed = Math.abs(body.speed);
}

export const bounce = specialize(advance, { gravity: 9.81, floor: true });
export const swing = specialize(advance, { spring: 6 });
export const glide = specialize(advance, { gravity: 9.81, drag: 1.6 });
