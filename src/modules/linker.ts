import type { Binding } from '../analysis/scope';
import type { Miss } from '../diagnostics/catalogue';
import type { Mention } from '../emit/hygiene';
import type { Context } from '../evaluate/context';
import type { Variable } from '../syntax/residual';

export interface Links {
  has(variable: Variable): boolean;
  bindingFor(variable: Variable): Binding | undefined;
  commit(): void;
}

export class Linker {
  carry(ctx: Context): void {
    void ctx;
  }
  link(ctx: Context, mentions: readonly Mention[], taken: Set<string>): Links {
    void [ctx, mentions, taken];
    return { has: () => false, bindingFor: (variable) => variable.binding, commit() {} };
  }
  explain(variable: Variable): Partial<Miss> {
    void variable;
    return {};
  }
}
