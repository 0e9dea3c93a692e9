import { ModelError } from '../errors.js';
import { Op } from '../operators/operators.js';
import { Column, commonLength } from './column.js';
import { Expression } from './expression.js';
import { printBriefly } from './print.js';
import { joinSamples } from './sample-symbol.js';
import { Parameter } from './symbols.js';
import { topologicalOrder } from './traverse.js';

/** An expression over columns, as a function of everything else that it reads. */
export interface RowFormula {
  readonly body: Expression;
  /** Its variables, parameters and inner totals. */
  readonly symbols: readonly Expression[];
  readonly columns: readonly Column[];
  /** Whether its maker vouches that its kinks leave the slope continuous. */
  readonly isSmooth: boolean;
}

/** Where a column's cells lie among a snapshot's numbers. */
export interface Place {
  readonly column: Column;
  readonly offset: number;
  readonly length: number;
}

/** The sum of a formula over the rows. Traversals see its arguments, and never its body. */
export class Total extends Expression {
  constructor(
    readonly formula: RowFormula,
    /** What stands for each of the formula's symbols. */
    readonly terms: readonly Expression[],
    /** Of each of its columns. Empty until the total is placed in a snapshot. */
    readonly places: readonly Place[] = [],
  ) {
    super(Op.Total, undefined, undefined);
    // It has its columns' owner, but one value.
    const [{ owner, name }] = formula.columns;
    this.sampleSymbol = new Parameter(owner, -1, name, 0);
    for (const term of terms) this.sampleSymbol = joinSamples(this.sampleSymbol, term.sampleSymbol);
  }

  get rowCount(): number {
    return this.places[0].length;
  }

  override get arity(): number {
    return this.terms.length;
  }

  override operand(position: number): Expression {
    return this.terms[position];
  }
}

export function sumOverRows(body: Expression, isSmooth: boolean = false): Total {
  const nodes = topologicalOrder([body]);
  const columns = nodes.filter((node) => node instanceof Column);
  if (body.sampleSymbol === null) {
    throw new ModelError(`The parts of ${printBriefly(body)} belong to different models.`);
  }
  commonLength(columns);
  const symbols = nodes.filter(
    ({ op }) => op === Op.Variable || op === Op.Parameter || op === Op.Total,
  );
  return new Total({ body, symbols, columns, isSmooth }, symbols);
}

/** The nodes under the root that have a variable under them. */
export function varyingNodes(root: Expression): Set<Expression> {
  const varying = new Set<Expression>();
  for (const node of topologicalOrder([root])) {
    let varies = node.op === Op.Variable;
    for (let k = 0; k < node.arity; k++) varies ||= varying.has(node.operand(k));
    if (varies) varying.add(node);
  }
  return varying;
}
