import type { BinaryOp } from '../operators/operators.js';
import { Expression } from './expression.js';
import { joinSamples } from './sample-symbol.js';

/** A formula that a loop fills in again and again. */
export interface Form {
  /** No two forms share it. */
  readonly id: number;
  /** Over symbols whose indices are the positions of an instance's terms. */
  readonly body: Expression;
  build(terms: readonly Expression[]): Expression;
}

/** A form with its variables, parameters and numbers. It makes its inner nodes only when someone looks at them. */
export class Instance extends Expression {
  built: Expression | undefined = undefined;
  // An array would weigh as much as the node itself, and most instances have few terms.
  private readonly a: Expression;
  private readonly b: Expression | undefined;
  private readonly rest: Expression | readonly Expression[] | undefined;

  constructor(
    readonly form: Form,
    terms: readonly Expression[],
  ) {
    super(form.body.op as BinaryOp, undefined, undefined);
    for (const term of terms) this.sampleSymbol = joinSamples(this.sampleSymbol, term.sampleSymbol);
    [this.a, this.b] = terms;
    this.rest = terms.length > 3 ? terms.slice(2) : terms[2];
  }

  get terms(): readonly Expression[] {
    const { a, b, rest } = this;
    if (!b) return [a];
    if (!rest) return [a, b];
    return rest instanceof Expression ? [a, b, rest] : [a, b, ...rest];
  }
}

// Other nodes keep these as plain fields, and TypeScript lets no accessor override one.
for (const operand of ['first', 'second'] as const) {
  Object.defineProperty(Instance.prototype, operand, {
    get(this: Instance): Expression | undefined {
      return (this.built ??= this.form.build(this.terms))[operand];
    },
    set(): void {},
  });
}
