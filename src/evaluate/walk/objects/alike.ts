/**
 * While a constant is being made, a run-time choice often gives the same data either way. That data is then known,
 * though not which object it is, nor whether it is frozen.
 *
 *     return settings.copies ? clone(schema) : schema;
 */
import { runsOnce } from '../../state/blame';
import type { Context } from '../../state/context';
import { isSame } from '../../state/questions';
import { isInLibrary } from '../../state/surroundings';
import { isArrayValue, isTracked, type ObjectValue, type Value } from '../../state/values';

/** Stands for whichever of them it is. Nothing unless they are all alike. `since` is when the choice began. */
export function joinAlike(ctx: Context, options: readonly Value[], since: number): Value | undefined {
  const objects = options.filter(isTracked);

  const [oldest] = objects.toSorted((x, y) => x.birth.time - y.birth.time);
  if (
    ctx.isRequest ||
    !runsOnce(ctx) ||
    !isInLibrary(ctx.here, ctx.constants.surroundings) ||
    !oldest ||
    objects.length < options.length ||
    new Set(objects).size === 1
  )
    return undefined;
  return objects.every((other) => isAlike(ctx, oldest, other, since)) ? blur(ctx, oldest) : undefined;
}

function isAlike(ctx: Context, x: Value, y: Value, since: number, depth = 0): boolean {
  ctx.tick();
  if (!isTracked(x) || !isTracked(y) || x === y) return x.kind !== 'unknown' && isSame(x, y);
  const isPlain = ({ shape, volatile }: ObjectValue): boolean => !volatile && shape.isPlain;
  const outline = (object: ObjectValue): unknown[] => [
    object.shape.className,
    isArrayValue(object) && object.shape.length,
    ...object.shape.keys(),
    ...object.shape.hidden().map(([key]) => key),
  ];
  const [mine, theirs] = [outline(x), outline(y)];
  const members = [...x.shape.entries(), ...x.shape.hidden()];
  // Nothing else can hold a copy that was made on its own path. What is frozen may have a copy that is not.
  const isCopy = !y.sealed && !y.escaped && y.birth.time > since && y.birth.arm !== ctx.at.arm;
  return (
    isCopy &&
    !(x.immutable && (!x.sealed || x.escaped)) &&
    depth < ctx.limits.depth &&
    isPlain(x) &&
    isPlain(y) &&
    mine.length === theirs.length &&
    mine.every((key, i) => key === theirs[i]) &&
    members.every(([key, { value }]) => isAlike(ctx, value, y.shape.get(key)?.value as Value, since, depth + 1))
  );
}

/** Its members have to be read from whichever object it is, and a change to it may be a change to a copy. */
function blur(ctx: Context, object: ObjectValue): ObjectValue {
  if (object.anonymous && !object.sealed) return object;
  const own = object.sealed ? { ...object, shape: object.shape.map((member) => member) } : object;
  for (const flag of ['anonymous', 'assumed'] as const) ctx.journal.set(own, flag, true);
  for (const [key, { value, source }] of [...own.shape.entries(), ...own.shape.hidden()])
    ctx.journal.onRollback(own.shape.set(key, { value: isTracked(value) ? blur(ctx, value) : value, source }));
  return own;
}
