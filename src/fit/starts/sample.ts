import { RowLoop } from '../../compile/columns/loop.js';
import { evaluateExpressions } from '../../compile/evaluate.js';
import { Column } from '../../expression/column.js';
import { Constant, Sum, type Expression } from '../../expression/expression.js';
import { Variable } from '../../expression/symbols.js';
import { sumOverRows, type Total } from '../../expression/total.js';
import { topologicalOrder } from '../../expression/traverse.js';
import type { Snapshot } from '../../model/snapshot.js';
import { placeTotals } from '../../model/unroll.js';
import { OPERATORS, type Operation } from '../../operators/operators.js';

/** The residual of each row, and then its slope in each variable. The next call overwrites them. */
export type Slopes = (x: Float64Array) => Float64Array[];

/** A fit's residual on an even sample of its rows. Sums over rows within it keep their first values. */
export class Sample {
  readonly size: number;
  /** Of the whole table. */
  readonly rowCount: number;
  private readonly total: Total;
  private readonly nodes: readonly Expression[];
  private readonly loop: RowLoop;

  constructor(
    residual: Expression,
    private readonly snapshot: Snapshot,
    mostRows: number,
  ) {
    [this.total] = placeTotals(snapshot.definition, [sumOverRows(residual)]) as Total[];
    this.nodes = topologicalOrder([residual]);
    this.rowCount = this.total.rowCount;
    this.size = Math.min(this.rowCount, mostRows);
    this.loop = this.createLoop([]);
  }

  slopesIn(variables: readonly Variable[]): Slopes {
    const { size, total } = this;
    const loop = this.createLoop(variables.map((variable) => total.terms.indexOf(variable)));
    const values = loop.allocate((1 + variables.length) * size);
    const columns = Array.from({ length: 1 + variables.length }, (_, k) =>
      values.subarray(k * size, (k + 1) * size),
    );
    return (x) => {
      total.terms.forEach(
        (term, k) => term instanceof Variable && loop.setArgument(k, x[term.index]),
      );
      loop.list(variables.length > 0 ? 1 : 0, values);
      return columns;
    };
  }

  /** The value of every part of the residual in one row. */
  partsAt(x: Float64Array, row: number): (node: Expression) => number {
    const { symbols, columns } = this.total.formula;
    const values = new Map<Expression, number>();
    const valueOf = (node: Expression): number => values.get(node) as number;
    const compute = (node: Expression): number => {
      if (node instanceof Constant) return node.value;
      if (node instanceof Variable) return x[node.index];
      if (node instanceof Column) return this.loop.cells[columns.indexOf(node) * this.size + row];
      if (symbols.includes(node)) return this.loop.inputs[symbols.indexOf(node)];
      if (node instanceof Sum) {
        const { terms, weights, offset } = node;
        return terms.reduce((sum, term, k) => sum + (weights?.[k] ?? 1) * valueOf(term), offset);
      }
      const part = (k: number): number => (k < node.arity ? valueOf(node.operand(k)) : 0);
      return OPERATORS[node.op as Operation].value(part(0), part(1), part(2));
    };
    for (const node of this.nodes) values.set(node, compute(node));
    return valueOf;
  }

  private createLoop(varying: readonly number[]): RowLoop {
    const { total, snapshot } = this;
    const loop = new RowLoop(total, varying, 1 + varying.length, this.size);
    loop.load(snapshot.parameters);
    loop.inputs.set(evaluateExpressions(total.terms, snapshot.start, snapshot.parameters));
    return loop;
  }
}
