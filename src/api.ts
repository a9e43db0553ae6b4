/** The types of the API. Nothing here exists at run time. */
import type { __ } from './runtime';

/** The type of `__`. */
export type Open = typeof __;

export interface Specialize {
  (template: (...args: never[]) => unknown, ...fixed: unknown[]): unknown;
}
