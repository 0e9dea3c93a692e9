import type { Enclosure } from '../../interval/enclosure.js';
import { Interval } from '../../interval/interval.js';
import type { Box } from '../../interval/program.js';
import { Op } from '../../operators/operators.js';
import type { Relaxation } from './relaxation.js';

/** A split goes this share of the way from the middle to the relaxation's solution. */
const PULL = 0.3;
/** A miss that costs the bound nothing still counts this much, since it keeps the point infeasible. */
const IDLE_FORCE = 1e-3;
/** A slight preference for variables that have been split least, so that none is passed over for ever. */
const NEGLECT_POWER = 0.1;
/** A range this narrow, relatively, is down to rounding. */
const NARROWEST = 2 ** -48;
const SMALLEST_WIDTH = 1e-100;
/** Stands for an unbounded term, and still lets the claims be added. */
const LARGEST_CLAIM = 1e300;

/** Chooses where to split a box: blames nodes for the gap, and passes the blame down to variables. */
export class Branching {
  private readonly blame: Float64Array;
  /** Each node's width over the first box. */
  private firstWidths: number[] | undefined = undefined;

  constructor(private readonly enclosure: Enclosure) {
    this.blame = new Float64Array(enclosure.ranges.length);
  }

  /** The two halves of the enclosure's box, or nothing if it is too small to split. */
  split(relaxation: Relaxation | undefined): [Box, Box] | undefined {
    const { ranges, program } = this.enclosure;
    this.firstWidths ??= ranges.map((range) => range.width);
    const box = ranges.slice(0, program.variableCount);
    this.blame.fill(0);
    if (relaxation) this.blameMisses(relaxation);
    let variable = this.mostBlamed(box);
    if (variable < 0) {
      for (const root of [program.objective, ...program.rows]) this.blame[root] = 1;
      variable = this.mostBlamed(box);
    }
    if (variable < 0) return undefined;
    const { lower, upper, middle } = box[variable];
    const wanted = relaxation?.valueOf(variable) ?? middle;
    const at = box[variable].has(wanted) ? middle + PULL * (wanted - middle) : middle;
    return [
      box.with(variable, new Interval(lower, at)),
      box.with(variable, new Interval(at, upper)),
    ];
  }

  private blameMisses(relaxation: Relaxation): void {
    const { nodes, radii } = relaxation.coordinates;
    const { ranges, program } = this.enclosure;
    const forces = relaxation.forces().map(Math.abs);
    const strongest = Math.max(...forces) || 1;
    relaxation.misses().forEach((miss, column) => {
      const node = nodes[column];
      if (node < program.variableCount || ranges[node].isPoint || ranges[node].isEmpty) return;
      const share = Math.abs(miss) / radii[column];
      this.blame[node] = Number.isFinite(share)
        ? Math.min(share, 2) * (forces[column] / strongest + IDLE_FORCE)
        : 1;
    });
  }

  private mostBlamed(box: Box): number {
    const { blame } = this;
    const { nodes } = this.enclosure.program;
    for (let k = nodes.length - 1; k >= box.length; k--) if (blame[k] > 0) this.passDown(k);
    let chosen = -1;
    let most = 0;
    box.forEach(({ width, magnitude }, j) => {
      const score = blame[j] * this.shrinkage(j) ** NEGLECT_POWER;
      if (score > most && width > NARROWEST * magnitude + SMALLEST_WIDTH)
        [most, chosen] = [score, j];
    });
    return chosen;
  }

  /** A sum's terms share by their widths, and other operands by how little they have been split. */
  private passDown(position: number): void {
    const { ranges, program } = this.enclosure;
    const { op, operands, weights } = program.nodes[position];
    const claims = operands.map((operand, k) =>
      op === Op.Sum
        ? Math.min(weights[k].magnitude * Math.max(0, ranges[operand].width), LARGEST_CLAIM)
        : this.shrinkage(operand),
    );
    const total = claims.reduce((sum, claim) => sum + claim, 0);
    if (!(total > 0)) return;
    operands.forEach(
      (operand, k) => (this.blame[operand] += this.blame[position] * (claims[k] / total)),
    );
    this.blame[position] = 0;
  }

  /** A node's width as a share of its first. */
  private shrinkage(position: number): number {
    const { width, magnitude } = this.enclosure.ranges[position];
    if (!(width > 0)) return 0;
    if (width === Infinity) return 1;
    const first = (this.firstWidths as number[])[position];
    return Math.min(1, width / (first < Infinity ? first : magnitude));
  }
}
