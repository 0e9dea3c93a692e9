import { Expression } from './expression.js';
import { Op } from './operators.js';

export class Variable extends Expression {
  /** @internal */
  constructor(
    /** @internal The model that declared it. */ readonly owner: object,
    /** Position in `result.x`. */
    readonly index: number,
    readonly name: string,
    readonly start: number,
    readonly lower: number,
    readonly upper: number,
  ) {
    super(Op.Variable, undefined, undefined);
  }
}

/** A number that can change between solves without recompiling the model. */
export class Parameter extends Expression {
  /** @internal */
  constructor(
    /** @internal The model that declared it. */ readonly owner: object,
    /** @internal */ readonly index: number,
    readonly name: string,
    private current: number,
  ) {
    super(Op.Parameter, undefined, undefined);
  }

  get value(): number {
    return this.current;
  }

  set(value: number): this {
    this.current = value;
    return this;
  }
}
