import type { FactorableProgram } from '../../../interval/program.js';
import { valueOf } from '../../../interval/values.js';
import { Op } from '../../../operators/operators.js';

const SUM = -1;
const OTHER = -2;

/** A point with the value of every node, where moving one variable costs only the nodes that depend on it. */
export class LatticePoint {
  readonly values: Float64Array;
  /** The nodes that the last move changed, and their values before it. */
  readonly changed: Int32Array;
  readonly before: Float64Array;
  changedCount: number = 0;
  work: number = 0;
  /** By variable: the nodes that depend on it, in order. */
  private readonly dependents: (Int32Array | undefined)[] = [];
  /** By node: the sums that it is a term of, its weights there, and the change that waits for it. */
  private readonly sumStarts: Int32Array;
  private readonly sums: Int32Array;
  private readonly weights: Float64Array;
  private readonly pending: Float64Array;
  /** By node: a product's factors, or `SUM` or `OTHER` as the first. */
  private readonly factors: Int32Array;

  constructor(
    private readonly program: FactorableProgram,
    private readonly users: readonly (readonly number[])[],
  ) {
    const { nodes } = program;
    const uses = nodes.map((): [sum: number, weight: number][] => []);
    nodes.forEach(({ operands, weights }, k) =>
      weights.forEach(({ lower }, e) => uses[operands[e]].push([k, lower])),
    );
    this.values = new Float64Array(nodes.length);
    this.changed = new Int32Array(nodes.length);
    this.before = new Float64Array(nodes.length);
    this.pending = new Float64Array(nodes.length);
    this.sumStarts = new Int32Array(nodes.length + 1);
    uses.forEach(({ length }, k) => (this.sumStarts[k + 1] = this.sumStarts[k] + length));
    this.sums = Int32Array.from(uses.flat(), ([sum]) => sum);
    this.weights = Float64Array.from(uses.flat(), ([, weight]) => weight);
    this.factors = Int32Array.from(
      nodes.flatMap(({ op, operands }) =>
        op === Op.Mul ? operands : [op === Op.Sum ? SUM : OTHER, 0],
      ),
    );
  }

  load(x: ArrayLike<number>): void {
    const { nodes, variableCount } = this.program;
    this.values.set(x);
    for (let k = variableCount; k < nodes.length; k++)
      this.values[k] = valueOf(nodes[k], this.values);
  }

  move(variable: number, value: number): void {
    const { values, pending, factors } = this;
    const dependents = (this.dependents[variable] ??= this.findDependents(variable));
    this.changedCount = 0;
    this.change(variable, value);
    for (let at = 0; at < dependents.length; at++) {
      const k = dependents[at];
      const first = factors[2 * k];
      let next: number;
      if (first >= 0) next = values[first] * values[factors[2 * k + 1]];
      else if (first === OTHER) next = valueOf(this.program.nodes[k], values);
      else {
        next = values[k] + pending[k];
        pending[k] = 0;
      }
      if (next !== values[k]) this.change(k, next);
    }
    this.work += 5 * dependents.length + 20 * this.changedCount;
  }

  undo(): void {
    for (let at = 0; at < this.changedCount; at++) this.values[this.changed[at]] = this.before[at];
  }

  private change(node: number, value: number): void {
    const { values, sumStarts, sums, weights, pending } = this;
    const difference = value - values[node];
    this.changed[this.changedCount] = node;
    this.before[this.changedCount++] = values[node];
    values[node] = value;
    for (let e = sumStarts[node]; e < sumStarts[node + 1]; e++)
      pending[sums[e]] += weights[e] * difference;
  }

  private findDependents(variable: number): Int32Array {
    const found = new Set(this.users[variable]);
    for (const node of found) for (const user of this.users[node]) found.add(user);
    return Int32Array.from(found).sort();
  }
}
