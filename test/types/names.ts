// types.test.js reads the types of these exports as an editor would show them.
import { __, specialize } from 'babel-plugin-specialize/runtime';

declare function pad(this: Date, side: string, text: string, width?: number, ...parts: 1[]): void;

export const leading = specialize(pad, 'left');
export const open = specialize(pad, __, 'text');
export const openOptional = specialize(pad, 'left', __, __, 1);
export const { left } = specialize.each(pad, ['left']);
export const chosen = specialize.select(pad, ['left'])('left');
