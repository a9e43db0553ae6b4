// What generated programs can see of the outside: functions that the plugin knows nothing about, and that record
// every effect. This file is loaded inside the realm that runs the programs.

const MAX_EVENTS = 2000;
const MAX_STEPS = 6;

function createProbe() {
  /** `names` has the name and identity of each function in `events`, apart so that a variant's can be left out. */
  const trace = { events: [], names: [], unfit: undefined };
  const identities = new Map();
  const targets = new Map();
  const variants = new Set();
  const functions = new Map();
  const kept = [];
  const promised = [];
  let ticks = 0;
  let coin = 7;
  let isPoking = false;

  const isObject = (value) => Object(value) === value;

  const contents = (object, exceptions) =>
    Reflect.ownKeys(object)
      .filter((key) => !exceptions.includes(key))
      .flatMap((key) => [key, Object.getOwnPropertyDescriptor(object, key).value]);

  function checkPromises() {
    for (const { read, before } of promised) {
      const now = read();
      if (now.length !== before.length || now.some((value, at) => !Object.is(value, before[at])))
        trace.unfit = 'changes marked data';
    }
  }

  function record(event) {
    checkPromises();
    if (trace.events.length < MAX_EVENTS) trace.events.push(event);
    else trace.unfit = 'too long';
  }

  function describeProperty(object, key, depth) {
    const { value, get, set, writable, enumerable } = Object.getOwnPropertyDescriptor(object, key);
    if (get || set) return `${String(key)}: accessor`;
    return `${String(key)}${writable ? '' : ' (read-only)'}${enumerable ? '' : ' (hidden)'}: ${describe(value, depth)}`;
  }

  /** Shows a value and the identity of its objects, and runs none of the program's code. */
  function describe(value, depth = 4) {
    if (typeof value === 'string') return JSON.stringify(value.slice(0, 200));
    if (typeof value === 'bigint') return `${value}n`;
    if (!isObject(value)) return Object.is(value, -0) ? '-0' : String(value);
    if (value === globalThis) return 'globalThis';
    if (targets.has(value)) return `spy of ${describe(targets.get(value), depth)}`;
    if (variants.has(value)) return (trace.names.push(null), 'function');
    if (typeof value === 'function') {
      if (!functions.has(value)) functions.set(value, trace.names.length);
      trace.names.push(`${String(value.name)}#${functions.get(value)}`);
      return 'function';
    }
    if (!identities.has(value)) identities.set(value, identities.size);
    const identity = `#${identities.get(value)}`;
    if (depth === 0) return identity;

    const prototype = Object.getPrototypeOf(value);
    if (prototype === Error.prototype || (prototype && Object.getPrototypeOf(prototype) === Error.prototype)) {
      if (/call stack/.test(value.message)) trace.unfit = 'stack overflow';
      return `${prototype.name}${identity}`;
    }
    const keys = Reflect.ownKeys(value).filter((key) => key !== 'callee');
    const members = keys.slice(0, 30).map((key) => describeProperty(value, key, depth - 1));
    if (prototype !== Object.prototype && prototype !== Array.prototype) {
      // A variant has the keys of whichever kind of function it was compiled to.
      members.push(
        `inherits ${typeof prototype === 'function' ? 'function' : prototype && Reflect.ownKeys(prototype).length}`,
      );
    }
    return `${identity}${Array.isArray(value) ? 'array' : ''}{${members.join(', ')}}`;
  }

  function log(value) {
    record(describe(value));
    return value;
  }

  /** Runs whatever a result still has in it: a generator, a promise, a closure or a class. */
  function settle(value, depth = 2) {
    if (!isObject(value) || targets.has(value) || depth === 0) return;
    const kind = Object.prototype.toString.call(Object.getPrototypeOf(value) ?? {});
    if (typeof value === 'function') {
      attempt(() => value(1, 2), depth - 1);
    } else if (kind === '[object Promise]') {
      value.then(log, (error) => record(`rejects ${describe(error)}`));
    } else if (kind.endsWith('Generator]')) {
      const steps = probe.flip() ? MAX_STEPS : 1;
      for (let step = 0; step < steps; step++) attempt(() => value.next(step), 1);
      attempt(() => value[probe.flip() ? 'return' : 'throw'](9), 1);
    } else if (Array.isArray(value)) {
      for (const element of value.slice(0, 4)) settle(element, depth);
    }
  }

  function attempt(action, depth = 2) {
    try {
      const result = action();
      record(`returns ${describe(result)}`);
      if (!Array.isArray(result) || result.every((element) => !Array.isArray(element))) settle(result, depth);
    } catch (error) {
      record(`throws ${describe(error)}`);
    }
  }

  const traps = {};
  for (const trap of ['get', 'set', 'has', 'deleteProperty', 'ownKeys', 'getOwnPropertyDescriptor', 'defineProperty']) {
    traps[trap] = (...args) => {
      record(`${trap} ${args.length > 1 ? String(args[1]) : ''}`);
      return Reflect[trap](...args);
    };
  }

  /** A JSX factory, which shows which one it is. Elements are strings, so that they fit into other expressions. */
  function factory(label) {
    return (type, props, ...children) => {
      const text = `<${label} ${[type, props, ...children].map((part) => describe(part, 1))}>`;
      record(text);
      return typeof type === 'function' ? type({ ...props, children }) : text.slice(-12);
    };
  }

  /** Has methods with the names of built-in ones, which unlike those keep and change what they are given. */
  const mimic = new Proxy(
    {},
    {
      get:
        (_, key) =>
        (...args) => {
          log([key, ...args]);
          for (const arg of args) if (probe.keep(arg) instanceof RegExp) arg.lastIndex++;
          return probe.poke();
        },
    },
  );

  const probe = {
    factory,
    createElement: factory('shared'),
    Fragment: 'fragment',
    mimic,
    /** Two globals whose names modules also declare. */
    scale: (value) => log(['scale', value]).length,
    unit: 5,
    /** A legacy decorator. */
    note: (value) => (log(value), (target, key, index) => void log([value, key, typeof index === 'number' && index])),
    /** Makes the run unfit if `object` ever changes, other than at `exceptions`. */
    promised(object, ...exceptions) {
      const read = () => contents(object, exceptions);
      promised.push({ read, before: read() });
      return object;
    },
    log,
    attempt,
    settle,
    id: (value) => value,
    call: (callback) => callback(),
    /** A number that shows when it was asked for. */
    tick: () => log(++ticks) % 7,
    flip: () => log((coin = (coin * 75 + 74) % 65537) % 2 === 0),
    risk() {
      if (probe.flip()) throw new RangeError('risk');
    },
    /** A template's strings are one object for each place in the source. */
    tag: (strings, value) => `${log(strings)[0]}${value}`,
    /** Holds on to a value, for `poke` to change or call it at a time that the plugin cannot foresee. */
    keep(value) {
      if (isObject(value) && kept.length < 8) kept.push(value);
      return value;
    },
    poke() {
      if (isPoking) return 0;
      isPoking = true;
      for (const value of kept.slice()) {
        if (typeof value === 'function') attempt(() => value(++ticks % 5), 0);
        else if (Object.isExtensible(value)) attempt(() => Reflect.set(value, Array.isArray(value) ? 0 : 'a', ++ticks));
      }
      isPoking = false;
      return 1;
    },
    /** Converts to `value`, and meanwhile pokes. */
    noisy: (value) => ({
      valueOf: () => (record('valueOf'), probe.poke(), value),
      toString: () => (record('toString'), value),
    }),
    spy(target) {
      if (!isObject(target) || typeof target === 'function') return target;
      const proxy = new Proxy(target, traps);
      targets.set(proxy, target);
      return proxy;
    },
    /** An iterator that shows each step, and whether it was closed. */
    counted(count) {
      let at = 0;
      const iterator = {
        [Symbol.iterator]: () => iterator,
        next: () => (record('next'), { done: at >= count, value: at++ }),
        return: () => (record('closed'), {}),
      };
      return iterator;
    },
    /** An object that shows when its members are read, and what its methods get as `this`. */
    device: {
      get count() {
        return probe.tick();
      },
      get last() {
        record('get last');
        return function (...args) {
          record(`last of ${args.length} on ${this === probe.device}`);
          return args.at(-1);
        };
      },
      tag(strings, value) {
        record(`tag on ${this === probe.device}`);
        return strings.raw[0] + value;
      },
      set slot(value) {
        log(value);
      },
    },
  };

  /** Marks an uncompiled variant. A program that reads its name may differ from the compiled one, and is unfit. */
  function markVariant(variant) {
    variants.add(variant);
    return Object.defineProperty(variant, 'name', { get: () => (trace.unfit = "reads a variant's name") });
  }

  /** Runs a program, beside a chain of promises that shows how many turns each of its `await`s takes. */
  function run(program) {
    try {
      program();
    } catch (error) {
      record(`module throws ${describe(error)}`);
    }
    let seen = trace.events.length;
    (async () => {
      for (let turn = 0; turn < 20; turn++) {
        await null;
        if (trace.events.length > seen) record(`turn ${turn}`);
        seen = trace.events.length;
      }
    })();
  }

  return { probe, trace, markVariant, run };
}

module.exports = { createProbe };
