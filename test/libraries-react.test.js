// React's child reconciler is a factory over one flag: the shape of code that this plugin is for.
const React = require('react');
const { reprint } = require('./support/reprint');
const { factoryCalls, load, specializeLibrary } = require('./support/libraries');

const h = React.createElement;

const ORDERS = ['abcd', 'dcba', 'bdac', 'xbyc', '', 'cab', 'cabz', 'z'];
const CONTAINERS = {
  array: (children) => children,
  iterable: (children) => new Set(children),
  'fragments and text': (children) => children.flatMap((child) => [h(React.Fragment, { key: child.key }, child), '|']),
};

/** Renders each order in turn. An item's serial number shows whether it was moved or mounted anew. */
async function history({ create }, contain) {
  const events = [];
  let serials = 0;
  function Item({ id }) {
    const [serial] = React.useState(() => serials++);
    React.useLayoutEffect(() => {
      events.push(`mount ${id}`);
      return () => events.push(`unmount ${id}`);
    }, [id]);
    return h('li', null, `${id}${serial}`);
  }
  const list = (order) => h('ul', null, contain([...order].map((id) => h(Item, { key: id, id }))));

  let renderer;
  for (const order of ORDERS) {
    await React.act(() => (renderer ? renderer.update(list(order)) : void (renderer = create(list(order)))));
    events.push((renderer.toJSON().children ?? []).map((child) => child.children?.[0] ?? child).join(' '));
  }
  return events;
}

let library, original, specialized;

beforeAll(() => {
  library = specializeLibrary(
    'react-test-renderer/cjs/react-test-renderer.development.js',
    factoryCalls((name) => name === 'createChildReconciler'),
  );
  // Both copies use this file's React. The renderer announces its own deprecation on the console.
  const variables = { require, console: { ...console, error() {} }, IS_REACT_ACT_ENVIRONMENT: true };
  original = load(library.original, library.filename, variables);
  specialized = load(library.code, library.filename, variables);
});

test('both reconcilers are specialized, and the flag is gone', () => {
  expect(library.original).toContain('shouldTrackSideEffects');
  expect(library.variants.map((variant) => variant.template)).toEqual(Array(2).fill('createChildReconciler'));
  const { code } = reprint(library.code, library.filename);
  expect(code.match(/\bshouldTrackSideEffects|babel-plugin-specialize/g)).toBeNull();
});

test.each(Object.keys(CONTAINERS))('keyed children in %s mount and reorder as before', async (kind) => {
  const expected = await history(original, CONTAINERS[kind]);
  expect(expected.map((event) => event.replaceAll(' |', ''))).toEqual(
    expect.arrayContaining(['a0 b1 c2 d3', 'd3 c2 b1 a0', 'x4 b1 y5 c2', 'unmount a']),
  );
  expect(await history(specialized, CONTAINERS[kind])).toEqual(expected);
});
