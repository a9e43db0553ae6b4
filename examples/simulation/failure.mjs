import { glide } from './motion.mjs';

function dropNothing() {
  glide({ mass: 0, height: 10, speed: 0 }, 0.001);
}

try {
  dropNothing();
} catch (error) {
  console.log(error.stack);
}
