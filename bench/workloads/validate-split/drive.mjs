export { default } from '../validate/drive.mjs';
