import { staysWhole } from '../compile/columns/body.js';
import { ModelError } from '../errors.js';
import { quote, wrongValue } from '../expression/checks.js';
import { isPerRow } from '../expression/column.js';
import { toExpression, type Expression, type Operand } from '../expression/expression.js';
import { checkOwner } from '../expression/ownership.js';
import { Datum } from '../expression/rows.js';
import { Parameter, Variable } from '../expression/symbols.js';
import { sumOverRows, type Total } from '../expression/total.js';
import { topologicalOrder } from '../expression/traverse.js';
import type { Calls } from '../external/calls.js';
import { BoxReader } from '../external/reader.js';
import type { Snapshot } from '../model/snapshot.js';
import { placeTotals } from '../model/unroll.js';
import { toArray } from '../problem/vectors.js';

/** Reads a user's expressions with the numbers that a model had when it was solved. */
export class Reading {
  constructor(
    private readonly owner: object,
    private readonly snapshot: Snapshot,
    private readonly calls?: Calls,
  ) {}

  values(operands: readonly Operand[], x: readonly number[]): number[] {
    const expressions = this.prepare(operands, 'the expression given to value()');
    return toArray(this.at(x).values(expressions));
  }

  rows(expression: Expression, x: readonly number[]): number[] {
    this.check([expression], 'the expression given to rows()');
    if (!isPerRow(expression))
      throw wrongValue('The argument of rows()', 'an expression over columns', expression);
    const { definition } = this.snapshot;
    const [total] = placeTotals(definition, [sumOverRows(expression)]) as Total[];
    return toArray(this.at(x).rows(total));
  }

  at(x: readonly number[]): BoxReader {
    return new BoxReader(this.snapshot, x, this.calls);
  }

  /** Checks expressions that should each have one value, and makes them ready to compile. */
  prepare(operands: readonly Operand[], subject: string): Expression[] {
    const expressions = operands.map((operand) => toExpression(operand));
    this.check(expressions, subject);
    const column = expressions.find(isPerRow)?.sampleSymbol;
    if (!column) return placeTotals(this.snapshot.definition, expressions, staysWhole);
    throw new ModelError(
      `One value is needed for ${subject}, but it has one for each row of the column ${quote(column.name)}. Use rows(), or sum.`,
    );
  }

  private check(expressions: readonly Expression[], subject: string): void {
    const { variables, parameters } = this.snapshot.definition;
    for (const expression of expressions)
      checkOwner(toExpression(expression), this.owner, () => subject);
    for (const node of topologicalOrder(expressions)) {
      if (!(node instanceof Variable || node instanceof Parameter) || node instanceof Datum)
        continue;
      if (node.index < (node instanceof Variable ? variables : parameters).length) continue;
      throw new ModelError(`${quote(node.name)} was declared after this result's solve began.`);
    }
  }
}
