/** Names of exports and bindings that no author writes. */

/** The export that `require` gives, as in Node. */
export const WHOLE = 'module.exports';

/** The binding of `export default <expression>`, as in the specification. */
export const DEFAULT = '*default*';

/** What a library's private names are exported under. */
export const PRIVATE = 'specialize$';
