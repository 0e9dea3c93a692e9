import { Interval } from '../../interval/interval.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import { ROUNDING } from '../../verdict/tolerances.js';

/** A sum is tried against this many rows at most, those that share the most variables with it first. */
const MOST_ROWS = 20;

type Terms = Map<number, number>;

/** Bounds sums of variables by the linear rows that share their variables. Intervals alone miss that a + b ≤ 1 follows from a + b + c ≤ 1. */
export class LinearBounds {
  /** The linear rows that have a limit, by variable. */
  private readonly rowsOf: number[][];

  constructor(
    private readonly program: FactorableProgram,
    private readonly box: Box,
  ) {
    const { rows, nodes, limits, variableCount } = program;
    this.rowsOf = box.map(() => []);
    rows.forEach((node, i) => {
      const { operands } = nodes[node];
      const hasLimit = limits[i].lower > -Infinity || limits[i].upper < Infinity;
      if (hasLimit && operands.every((j) => j < variableCount))
        for (const j of operands) this.rowsOf[j].push(i);
    });
  }

  /** Of the body of that row of the program, if that is linear. */
  rangeOf(row: number): Interval | undefined {
    const { terms, constant } = this.formOf(row);
    if ([...terms.keys()].some((j) => j >= this.box.length)) return undefined;
    const shared = new Map<number, number>();
    for (const j of terms.keys())
      for (const i of this.rowsOf[j]) shared.set(i, (shared.get(i) ?? 0) + 1);
    const rows = [...shared]
      .filter(([, count]) => count > 1)
      .sort((a, b) => b[1] - a[1])
      .slice(0, MOST_ROWS)
      .map(([i]) => i);
    const negated = new Map([...terms].map(([j, weight]) => [j, -weight]));
    return new Interval(constant - this.most(negated, rows), constant + this.most(terms, rows));
  }

  /** Takes a multiple of one row after another off the sum, whenever that lowers the bound. It is coordinate descent on the dual. */
  private most(sum: Terms, rows: readonly number[]): number {
    let best = { terms: sum, taken: 0, bound: this.mostInBox(sum) };
    for (const i of rows) {
      const { terms, taken } = best;
      const row = this.formOf(i);
      const { lower, upper } = this.program.limits[i];
      const multiples = new Set([...row.terms].map(([j, weight]) => (terms.get(j) ?? 0) / weight));
      for (const multiple of [...multiples].slice(0, MOST_ROWS)) {
        const total = taken + multiple * ((multiple > 0 ? upper : lower) - row.constant);
        if (multiple === 0 || !Number.isFinite(total)) continue;
        const rest = new Map(terms);
        for (const [j, weight] of row.terms) {
          const left = (terms.get(j) ?? 0) - multiple * weight;
          rest.set(j, Math.abs(left) <= ROUNDING * Math.abs(multiple * weight) ? 0 : left);
        }
        const bound = total + this.mostInBox(rest);
        if (bound < best.bound) best = { terms: rest, taken: total, bound };
      }
    }
    return best.bound;
  }

  private mostInBox(terms: Terms): number {
    let most = 0;
    for (const [j, weight] of terms)
      if (weight !== 0) most += weight * (weight > 0 ? this.box[j].upper : this.box[j].lower);
    return most;
  }

  private formOf(row: number): { terms: Terms; constant: number } {
    const { operands, weights, constant } = this.program.nodes[this.program.rows[row]];
    return {
      terms: new Map(operands.map((j, k) => [j, weights[k].middle])),
      constant: constant.middle,
    };
  }
}
