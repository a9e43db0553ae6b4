/** Why a class, or an instance of one, is not known. */
import { classOf, isModelled } from '../../../analysis/classes';
import { functionClassOf } from '../../../analysis/constructors';
import { Definitions, type Definition } from '../../../analysis/definitions';
import { WHY_CLASS, type Why } from '../../../diagnostics/causes';
import { isPatched } from '../../proofs/patches';
import type { Context } from '../../state/context';

export function whyClassUnknown(ctx: Context, type: Definition, subject: string): Why {
  const { detail, remedy } = WHY_CLASS[reasonFor(ctx, type)];
  return { detail: `${subject} ${detail}`, remedy };
}

const MAX_BASES = 16;

function reasonFor(ctx: Context, { node, analysis }: Definition, depth = 0): keyof typeof WHY_CLASS {
  const { surroundings } = ctx.constants;
  const binding = [...analysis.root.bindings.values()].find((name) => classOf(name) === node);
  const type = binding && classOf(binding);
  if (!binding || !type) return analysis.scopeAround(node).owner === analysis.root ? 'unusual' : 'local';
  if (!isModelled(type, analysis)) return 'unusual';
  if (ctx.constants.isKnownClass(binding) || surroundings.lessons.distrusted.get(type)?.type === 'NewExpression')
    return 'busy';
  if (isPatched(binding, surroundings)) return 'patched';
  const name = type.type === 'FunctionDeclaration' ? functionClassOf(binding)?.base : type.superClass;
  if (!name) return 'open';
  const [base] =
    name.type === 'Identifier' && depth < MAX_BASES ? new Definitions(surroundings.modules).of(name, analysis) : [];
  const inherited = base ? reasonFor(ctx, base, depth + 1) : 'base';
  return inherited === 'busy' ? 'open' : inherited;
}
