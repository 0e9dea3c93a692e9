import { Op, type Operation } from '../operators/operators.js';
import { isCurve, Regularity } from './curves.js';
import { Enclosure } from './enclosure.js';
import { ONE, point, ZERO, type Interval } from './interval.js';
import type { Box, FactorableProgram, Node } from './program.js';
import { partialsOf } from './partials.js';
import { power } from './powers.js';

const TWO: Interval = point(2);

/** Gradients and Hessians over a box: each operation's traced partials, joined by the chain rule. */
export class DerivativeEnclosure extends Enclosure {
  /** By node, then by variable. Meaningful only where the node is smooth. */
  readonly gradients: Interval[][];
  /** The variables that each node depends on. */
  private readonly supports: number[][] = [];
  /** By node, then by operand. */
  private readonly slopes: (readonly Interval[])[];

  constructor(program: FactorableProgram) {
    super(program);
    const { nodes, variableCount } = program;
    this.gradients = nodes.map((_, k) =>
      Array.from({ length: variableCount }, (_, j) => (j === k ? ONE : ZERO)),
    );
    this.slopes = nodes.map(({ weights }) => weights);
    nodes.forEach(({ operands }, k) => {
      const support = k < variableCount ? [k] : operands.flatMap((node) => this.supports[node]);
      this.supports.push([...new Set(support)]);
    });
  }

  isSmooth(position: number): boolean {
    return this.regularity[position] === Regularity.Smooth;
  }

  isDefined(position: number): boolean {
    return this.regularity[position] !== Regularity.Partial;
  }

  override evaluate(box: Box): void {
    super.evaluate(box);
    const { nodes, variableCount } = this.program;
    for (let k = variableCount; k < nodes.length; k++) if (this.isSmooth(k)) this.chain(k);
  }

  /** Of Σ weight·node over smooth nodes: entry (i, j) is at i·n + j, for j ≤ i. */
  hessian(terms: readonly (readonly [node: number, weight: number])[]): Interval[] {
    const { nodes, variableCount: n } = this.program;
    const hessian = new Array<Interval>(n * n).fill(ZERO);
    const adjoints = new Array<Interval>(nodes.length).fill(ZERO);
    for (const [node, weight] of terms) adjoints[node] = adjoints[node].add(point(weight));
    for (let k = nodes.length - 1; k >= n; k--) {
      const adjoint = adjoints[k];
      if (adjoint.isZero) continue;
      const { op, operands } = nodes[k];
      operands.forEach((operand, i) => {
        if (operand >= n) adjoints[operand] = adjoints[operand].add(adjoint.mul(this.slopes[k][i]));
      });
      if (op === Op.Sum) continue;
      const curvatures = partialsOf(op as Operation).second(this.inputsOf(nodes[k]));
      for (let i = 0, entry = 0; i < operands.length; i++) {
        for (let j = 0; j <= i; j++) {
          const weight = adjoint.mul(curvatures[entry++]);
          if (weight.isZero) continue;
          if (i === j) this.addSquare(hessian, weight, operands[i]);
          else this.addCross(hessian, weight, operands[i], operands[j]);
        }
      }
    }
    return hessian;
  }

  private chain(position: number): void {
    const node = this.program.nodes[position];
    if (node.op !== Op.Sum) {
      this.slopes[position] = partialsOf(node.op as Operation).first(this.inputsOf(node));
    }
    const gradient = this.gradients[position];
    for (const j of this.supports[position]) gradient[j] = ZERO;
    for (let k = 0; k < node.operands.length; k++) {
      const slope = this.slopes[position][k];
      // The branch not taken, which need not be smooth.
      if (slope.isZero) continue;
      const inner = this.gradients[node.operands[k]];
      for (const j of this.supports[node.operands[k]]) {
        const term = slope.mul(inner[j]);
        gradient[j] = gradient[j] === ZERO ? term : gradient[j].add(term);
      }
    }
  }

  private inputsOf(node: Node): Interval[] {
    if (isCurve(node)) return [this.ranges[node.operands[0]], node.constant];
    return node.operands.map((operand) => this.ranges[operand]);
  }

  /** Adds weight·∇a∇aᵀ. */
  private addSquare(hessian: Interval[], weight: Interval, a: number): void {
    const n = this.program.variableCount;
    const gradient = this.gradients[a];
    for (const i of this.supports[a]) {
      const scaled = weight.mul(gradient[i]);
      for (const j of this.supports[a]) {
        if (j > i) continue;
        const term = i === j ? weight.mul(power(gradient[i], TWO)) : scaled.mul(gradient[j]);
        hessian[i * n + j] = hessian[i * n + j].add(term);
      }
    }
  }

  /** Adds weight·(∇a∇bᵀ + ∇b∇aᵀ). */
  private addCross(hessian: Interval[], weight: Interval, a: number, b: number): void {
    const n = this.program.variableCount;
    for (const i of this.supports[a]) {
      const scaled = weight.mul(this.gradients[a][i]);
      for (const j of this.supports[b]) {
        const term = scaled.mul(this.gradients[b][j]);
        const entry = Math.max(i, j) * n + Math.min(i, j);
        hessian[entry] = hessian[entry].add(i === j ? term.scale(2) : term);
      }
    }
  }
}
