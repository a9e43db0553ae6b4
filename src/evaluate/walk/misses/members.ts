/** The blame for a member that is read at run time. */
import { memberName } from '../../../analysis/members';
import { WHY } from '../../../diagnostics/causes';
import { isMember, type Member } from '../../../syntax/shapes';
import {
  blameAsFixed,
  blameAt,
  blameFrom,
  isFault,
  newBlame,
  sourceOf,
  sourceOfAll,
  type Blame,
  type Source,
} from '../../state/blame';
import { isMadeOfFixed } from '../../state/choices';
import type { Context } from '../../state/context';
import { mayGain } from '../../state/objects';
import { typeOf } from '../../state/questions';
import { isInLibrary } from '../../state/surroundings';
import { blameOf, isArrayValue, isTracked, type Result, type Value } from '../../state/values';
import { noteLookUp } from './stays';

export function blameForMember(
  ctx: Context,
  node: Member,
  result: Result,
  [object, ...keys]: Value[],
): Blame | undefined {
  const own = blameOf(result.value);
  if (!object || (keys[0]?.kind === 'unknown' && keys[0].lacking)) return own;
  const name = node.computed && keys[0]?.kind === 'primitive' ? String(keys[0].value) : memberName(node);
  const member = object.kind === 'object' && name !== undefined ? object.shape.get(name) : undefined;
  if (isTracked(object) && (own || member || (name !== undefined && mayGain(ctx, object, name)))) {
    // To read an object that is not known out of one that is, is no loss yet.
    const isLost = own?.code === 'changeable-data' || (typeOf(result.value) ?? 'object') !== 'object';
    if (own && isLost && isMember(result.code)) noteLookUp(ctx, own, node, result.code);
    return own;
  }

  const owner = sourceOf(ctx, object);
  // Properties are put on a function to be changed.
  if (!owner || (object.kind === 'function' && !owner.origin))
    return blameOf(object)?.nature === 'import' ? blameOf(object) : own;
  const key = sourceOfAll(ctx, keys);
  if (
    !key &&
    isInLibrary(node, ctx.constants.surroundings) &&
    isArrayValue(object) &&
    isMadeOfFixed(object) &&
    !object.sealed
  )
    noteLookUp(
      ctx,
      newBlame('not-folded', 'data', object.site, { origin: owner.origin, ...WHY.scanned }),
      node,
      result.code,
    );
  if (!key) return blameForAnyKey(node, object, owner);
  // It would be no better known if its object were.
  if (member?.value.kind === 'unknown') {
    const { blame, stateful } = member.value;
    return owner.origin && !stateful ? blameAsFixed(blame, member.source ?? owner.origin) : blame;
  }
  const blame = isFault(owner.blame)
    ? blameAt(owner.blame, name)
    : blameFrom({ origin: owner.origin ?? key.origin, blame: key.blame ?? owner.blame }, node);
  if (blame) noteLookUp(ctx, blame, node, result.code, isTracked(object));
  return blame;
}

/** A run-time key into a table of numbers gives a run-time value. Into a table of objects, it loses sight of them. */
function blameForAnyKey(node: Member, object: Value, { origin, blame }: Source): Blame | undefined {
  if (blame?.nature === 'chosen') return { ...blame, path: `${blame.path}[]` };
  const hasObjects = object.kind === 'object' ? object.shape.sample()?.kind === 'object' : blame?.nature === 'data';
  return hasObjects && origin ? newBlame('run-time-choice', 'chosen', node, { origin }) : undefined;
}
