export { isOrder } from '../validate/by-hand.mjs';
