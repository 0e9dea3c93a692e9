import type { Interval } from '../../interval/interval.js';
import { Special } from '../../interval/partials.js';
import { Pressure, pressureBelow } from '../../interval/pressure.js';
import { HORIZON, type Propagation } from '../../interval/propagation.js';
import { valueOf } from '../../interval/values.js';
import { Op } from '../../operators/operators.js';
import { excess } from '../../problem/vectors.js';
import type { Relaxation } from '../relaxation/relaxation.js';
import { SplitRecord } from './split-record.js';

/** A split goes this share of the way from the middle to the relaxation's solution. */
const PULL = 0.3;
/** A miss that costs the bound nothing still counts up to this much, since it keeps the point infeasible. */
const IDLE_FORCE = 0.4;
/** A miss in rows that hold all the same counts this share of that. */
const INNOCENCE = 1e-3;
/** A slight preference for variables that have been split least, so that none is passed over for ever. */
const NEGLECT_POWER = 0.2;
/** A range this narrow, relatively, is down to rounding. */
const NARROWEST = 2 ** -48;
const SMALLEST_WIDTH = 1e-100;
/** Stands for an unbounded term, and still lets the claims be added. */
const LARGEST_CLAIM = 1e300;
/** A miss below this share of a node's value is within the simplex method's tolerance. */
const LEAST_MISS = 1e-9;
/** A range this many times wider than its nearer end is vast. It is first split this far out. */
const VAST = 1e6;
const STRIDE = 16;

/** What keeps the relaxation's solution from being feasible. Tangents alone can mend convex misses. */
export type Blame = 'none' | 'convex' | 'nonconvex';

/** Chooses where to split a box: blames nodes for the gap, and passes the blame down to variables. */
export class Branching {
  private readonly blame: Float64Array;
  /** Each node's width over the first box. */
  private firstWidths: number[] | undefined = undefined;
  readonly record: SplitRecord;
  private isBounded: boolean = true;
  /** What the worst nonconvex miss costs the bound, as of the last `assess`. */
  largestCost: number = 0;
  /** The variables, and the sums that are split as a whole since a nonconvex power takes them. */
  readonly candidates: readonly number[];
  private readonly isCandidate: Uint8Array;

  constructor(
    private readonly propagation: Propagation,
    private readonly relaxation: Relaxation,
  ) {
    this.record = new SplitRecord(propagation.ranges.length);
    this.blame = new Float64Array(propagation.ranges.length);
    const { nodes, variableCount, isRequired } = propagation.program;
    this.isCandidate = new Uint8Array(nodes.length).fill(1, 0, variableCount);
    for (const node of relaxation.nonlinear) {
      if (!isRequired[node] || nodes[node].op !== Special.Power || !this.needsSplitting(node))
        continue;
      for (const operand of nodes[node].operands)
        if (nodes[operand].op === Op.Sum && nodes[operand].operands.length > 1)
          this.isCandidate[operand] = 1;
    }
    this.candidates = [...nodes.keys()].filter((k) => this.isCandidate[k]);
    this.isNonconvex = relaxation.nonlinear.some((node) => this.needsSplitting(node));
  }

  /** Whether the first box has an operation that neither tangents nor whole values make exact. */
  readonly isNonconvex: boolean;

  /** Blames the nodes that the last solution misses, and those whose open range left it without a bound. */
  assess(isBounded: boolean): Blame {
    const { blame, relaxation } = this;
    const { values, pressures, tangents, nonlinear } = relaxation;
    const { ranges, program } = this.propagation;
    const forces = relaxation.forces();
    const radiusOf = (node: number): number =>
      Math.min(ranges[node].width / 2, STRIDE * STRIDE * Math.max(1, Math.abs(values[node])));
    const strongest =
      nonlinear.reduce((most, k) => Math.max(most, Math.abs(forces[k]) * radiusOf(k) || 0), 0) || 1;
    const guilt = this.guilt();
    let verdict: Blame = 'none';
    blame.fill(0);
    this.largestCost = 0;
    for (const node of nonlinear) {
      if (ranges[node].isPoint || ranges[node].isEmpty) continue;
      const miss = valueOf(program.nodes[node], values) - values[node];
      const pressure = miss > 0 ? Pressure.Down : miss < 0 ? Pressure.Up : Pressure.Both;
      if (!(pressures[node] & pressure) || miss === 0) continue;
      const share = Math.abs(miss) / radiusOf(node);
      const weight =
        (Math.abs(forces[node]) * radiusOf(node)) / strongest +
        IDLE_FORCE * (guilt[node] + INNOCENCE);
      blame[node] = Number.isFinite(share) ? Math.min(share, 2) * weight : 1;
      if (Math.abs(miss) <= LEAST_MISS * Math.abs(values[node]) + LEAST_MISS ** 2) continue;
      if (tangents.bendOf(node) * miss > 0) verdict = verdict === 'none' ? 'convex' : verdict;
      else {
        verdict = 'nonconvex';
        const cost = this.needsSplitting(node) ? Math.abs(miss * forces[node]) : 0;
        if (cost > this.largestCost) this.largestCost = cost;
      }
    }
    this.isBounded = isBounded;
    if (!isBounded)
      for (const column of relaxation.program.dualBound.openColumns) blame[column] += 1;
    return isBounded ? verdict : 'nonconvex';
  }

  /** After `assess`. Returns nothing if the box cannot be split. */
  choose(): { variable: number; at: number } | undefined {
    const { ranges, program } = this.propagation;
    this.firstWidths ??= ranges.map((range) => range.width);
    let variable = this.mostBlamed();
    if (variable < 0) {
      for (const root of [program.objective, ...program.rows]) this.blame[root] = 1;
      variable = this.mostBlamed();
    }
    if (variable < 0) return undefined;
    const at = splitPoint(ranges[variable], this.relaxation.values[variable]);
    return ranges[variable].lower < at && at < ranges[variable].upper
      ? { variable, at }
      : undefined;
  }

  /** By node: how badly the solution's variables break the worst row that it is part of, from 0 to 1. */
  private guilt(): Float64Array {
    const { nodes, variableCount, rows, limits, objective } = this.propagation.program;
    const { values } = this.relaxation;
    const truths = values.slice();
    const guilt = new Float64Array(nodes.length);
    for (let k = variableCount; k < nodes.length; k++) truths[k] = valueOf(nodes[k], truths);
    rows.forEach((sum, i) => {
      const miss = excess(truths[sum], limits[i].lower, limits[i].upper);
      const { operands, weights } = nodes[sum];
      if (miss === 0) return;
      const size = operands.reduce(
        (total, node, e) => total + weights[e].magnitude * Math.abs(values[node]),
        miss,
      );
      guilt[sum] = miss / size || 1;
    });
    guilt[objective] = 1;
    for (let k = nodes.length - 1; k >= variableCount; k--) {
      if (guilt[k] > 0)
        for (const operand of nodes[k].operands)
          guilt[operand] = Math.max(guilt[operand], guilt[k]);
    }
    return guilt;
  }

  private needsSplitting(node: number): boolean {
    const { tangents, pressures } = this.relaxation;
    const { ranges, program } = this.propagation;
    const { op, operands } = program.nodes[node];
    const isTwoValued = (k: number): boolean =>
      ranges[k].isPoint || (program.isWhole[k] === 1 && ranges[k].width <= 1);
    if (op === Op.Mul ? operands.some(isTwoValued) : operands.every(isTwoValued)) return false;
    const bend = op === Op.Max || op === Op.Abs ? 1 : tangents.bendOf(node);
    return (pressures[node] & ~pressureBelow(bend)) !== 0;
  }

  private mostBlamed(): number {
    const { blame } = this;
    const { ranges, program } = this.propagation;
    const { nodes, variableCount } = program;
    for (let k = nodes.length - 1; k >= variableCount; k--)
      if (blame[k] > 0 && !(this.isCandidate[k] && this.isBounded && isSplittable(ranges[k])))
        this.passDown(k);
    let chosen = -1;
    let most = 0;
    for (const j of this.candidates) {
      if (!(blame[j] > 0 && isSplittable(ranges[j]))) continue;
      const isCause = !this.isBounded && !ranges[j].isBounded;
      const score = isCause
        ? LARGEST_CLAIM * this.shrinkage(j)
        : blame[j] * this.shrinkage(j) ** NEGLECT_POWER * this.record.promiseOf(j);
      if (score > most) [most, chosen] = [score, j];
    }
    return chosen;
  }

  /** A sum's terms share by their widths, and other operands by how little they have been split. */
  private passDown(position: number): void {
    const { ranges, program } = this.propagation;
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

  /** A node's width as a share of its first. An open range counts for less the further out it starts. */
  private shrinkage(position: number): number {
    const { lower, upper, width, magnitude } = this.propagation.ranges[position];
    if (!(width > 0)) return 0;
    if (width === Infinity) return 1 / (1 + Math.log10(1 + Math.max(0, lower, -upper)));
    const first = (this.firstWidths as number[])[position];
    return Math.min(1, width / (first < Infinity ? first : Math.max(1, magnitude)));
  }
}

function isSplittable({ width, magnitude }: Interval): boolean {
  return width === Infinity || width > NARROWEST * magnitude + SMALLEST_WIDTH;
}

/** A vast range is split by orders of magnitude. */
function splitPoint(range: Interval, wanted: number): number {
  const { lower, upper, middle, width } = range;
  if (width < VAST * Math.max(1, lower, -upper))
    return range.has(wanted) ? middle + PULL * (wanted - middle) : middle;
  if (lower < -1 && upper > 1) return 0;
  const [side, near, far] =
    upper > 1 ? [1, Math.max(1, lower), upper] : [-1, Math.max(1, -upper), -lower];
  return side * Math.min(STRIDE * near * near, Math.sqrt(near) * Math.sqrt(far), 2 * HORIZON);
}
