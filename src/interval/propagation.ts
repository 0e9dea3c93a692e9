import { Op } from '../operators/operators.js';
import { isCurve, preimageOf, Regularity } from './curves.js';
import { Enclosure } from './enclosure.js';
import { Interval, otherFactor, REALS } from './interval.js';
import type { Box, FactorableProgram, Node } from './program.js';
import { Sums } from './sums.js';
import { reachablePart, wholePart } from './whole.js';

/** An end is worth moving by this share of its range or of its own size. Less only makes work. */
const WORTHWHILE_SHARE = 0.03;
/**
 * No open range is followed beyond this, where products of a few such numbers still do not overflow,
 * or beyond this many times the largest bound or limit.
 */
export const HORIZON = 1e50;
const BEYOND_DATA = 1e10;
/** Up to this many terms a sum is rounded term by term, which keeps an exact end exact. */
const SHORT_SUM = 3;
/** What looking at one operation costs, and one term of a sum, in the simplex method's units of work. */
const NODE_WORK = 120;
const TERM_WORK = 10;

/** All that a propagation knows at one moment. */
export interface Findings {
  readonly ranges: Box;
  readonly regularity: Uint8Array;
  readonly lows: Float64Array;
  readonly highs: Float64Array;
}

/**
 * Narrows each node's range to what it can be at the feasible points of a box whose objective is at
 * most a cutoff, by passes up and down the parts of the program that have changed.
 */
export class Propagation extends Enclosure implements Findings {
  /** The ends of `ranges`. */
  readonly lows: Float64Array;
  readonly highs: Float64Array;
  readonly users: readonly number[][];
  work: number = 0;
  /** 1 where an operand has changed. */
  private readonly isStale: Uint8Array;
  /** 1 where a node's range may narrow its operands. */
  private readonly isNarrowed: Uint8Array;
  private readonly sums: Sums;
  private horizon: number = HORIZON;
  private hasProgressed: boolean = false;

  constructor(program: FactorableProgram) {
    super(program);
    const { nodes } = program;
    this.lows = new Float64Array(nodes.length);
    this.highs = new Float64Array(nodes.length);
    this.isStale = new Uint8Array(nodes.length);
    this.isNarrowed = new Uint8Array(nodes.length);
    this.users = nodes.map(() => []);
    nodes.forEach(({ operands }, k) => operands.forEach((node) => this.users[node].push(k)));
    this.sums = new Sums(nodes, this, (node, lower, upper) =>
      this.suggest(node, new Interval(lower, upper)),
    );
  }

  get box(): Box {
    return this.ranges.slice(0, this.program.variableCount);
  }

  /** Starts again from a box. Returns false if no point is left. */
  load(box: Box): boolean {
    const { rows, limits, nodes, isWhole } = this.program;
    const ends = [...box, ...limits]
      .flatMap(({ lower, upper }) => [lower, upper])
      .filter(Number.isFinite);
    this.horizon = ends.reduce((far, end) => Math.max(far, BEYOND_DATA * Math.abs(end)), HORIZON);
    this.ranges.fill(REALS);
    this.lows.fill(-Infinity);
    this.highs.fill(Infinity);
    this.isStale.fill(1);
    return (
      box.every((range, j) => this.narrow(j, range)) &&
      rows.every((row, i) =>
        this.narrow(row, isWhole[row] ? reachablePart(nodes[row], limits[i]) : limits[i]),
      )
    );
  }

  /** Call after `contract`. */
  save(): Findings {
    const { ranges, regularity, lows, highs } = this;
    return {
      ranges: ranges.slice(),
      regularity: regularity.slice(),
      lows: lows.slice(),
      highs: highs.slice(),
    };
  }

  restore({ ranges, regularity, lows, highs }: Findings): void {
    for (let k = 0; k < ranges.length; k++) this.ranges[k] = ranges[k];
    this.regularity.set(regularity);
    this.lows.set(lows);
    this.highs.set(highs);
    this.isStale.fill(0);
    this.isNarrowed.fill(0);
    this.work += 4 * ranges.length;
  }

  /** Returns false if no point is left. */
  contract(cutoff: number, rounds: number): boolean {
    const { objective } = this.program;
    if (!this.narrow(objective, new Interval(-Infinity, cutoff))) return false;
    this.hasProgressed = true;
    for (let round = 0; this.passUp(); round++) {
      if (round === rounds || !this.hasProgressed) return true;
      this.hasProgressed = false;
      if (!this.passDown()) return false;
    }
    return false;
  }

  /** Returns false if nothing is left of the node's range. */
  narrow(position: number, allowed: Interval): boolean {
    const after = this.partOf(position, allowed);
    if (after === this.ranges[position]) return true;
    this.store(position, after);
    this.isNarrowed[position] = 1;
    this.hasProgressed = true;
    return !after.isEmpty && (position >= this.program.variableCount || this.isNear(after));
  }

  /** Like `narrow`, but passes over a slight gain. */
  suggest(position: number, allowed: Interval): boolean {
    const { lower, upper } = this.ranges[position];
    const isWorthwhile =
      this.program.isWhole[position] ||
      isFarEnough(lower, allowed.lower, upper) ||
      isFarEnough(-upper, -allowed.upper, -lower);
    return !isWorthwhile || this.narrow(position, allowed);
  }

  override derive(position: number): Interval {
    const { op, operands } = this.program.nodes[position];
    const { regularity } = this;
    this.work += NODE_WORK + TERM_WORK * operands.length;
    if (op !== Op.Sum || !this.program.isRequired[position]) return super.derive(position);
    if (operands.length <= SHORT_SUM && this.users[position].length > 0)
      return super.derive(position);
    let inherited = Regularity.Smooth;
    for (let k = 0; k < operands.length; k++) {
      if (regularity[operands[k]] > inherited) inherited = regularity[operands[k]];
    }
    regularity[position] = inherited;
    return this.sums.range(position);
  }

  private isNear({ lower, upper, isBounded }: Interval): boolean {
    return isBounded || (lower <= this.horizon && upper >= -this.horizon);
  }

  private partOf(position: number, allowed: Interval): Interval {
    const before = this.ranges[position];
    const part = before.intersect(allowed);
    if (part === before || !this.program.isWhole[position]) return part;
    return before.intersect(wholePart(part));
  }

  private store(position: number, range: Interval): void {
    const users = this.users[position];
    this.ranges[position] = range;
    this.lows[position] = range.lower;
    this.highs[position] = range.upper;
    for (let k = 0; k < users.length; k++) this.isStale[users[k]] = 1;
  }

  private passUp(): boolean {
    const { ranges, isNarrowed, isStale, regularity } = this;
    const { variableCount, isRequired, nodes } = this.program;
    for (let k = variableCount; k < ranges.length; k++) {
      if (!isStale[k]) continue;
      isStale[k] = 0;
      const before = regularity[k];
      const derived = this.derive(k);
      const range = isRequired[k] ? this.partOf(k, derived) : derived;
      if (isRequired[k] && range.isEmpty) return false;
      if (range !== ranges[k] || regularity[k] !== before) this.store(k, range);
      // A curve also keeps its operand inside its domain.
      isNarrowed[k] = !derived.isWithin(range) || (regularity[k] && isCurve(nodes[k])) ? 1 : 0;
    }
    this.work += 2 * ranges.length;
    return true;
  }

  private passDown(): boolean {
    const { isNarrowed } = this;
    const { variableCount, isRequired, nodes } = this.program;
    for (let k = nodes.length - 1; k >= variableCount; k--) {
      if (!isNarrowed[k]) continue;
      isNarrowed[k] = 0;
      this.work += NODE_WORK + TERM_WORK * nodes[k].operands.length;
      if (isRequired[k] && !this.narrowOperands(k, nodes[k])) return false;
    }
    return true;
  }

  private narrowOperands(position: number, node: Node): boolean {
    if (node.op === Op.Sum) return this.sums.narrowTerms(position);
    const { ranges } = this;
    const range = ranges[position];
    const a = node.operands[0];
    if (isCurve(node)) {
      const allowed = preimageOf(node, range, ranges[a]);
      return this.regularity[position] === Regularity.Partial
        ? this.narrow(a, allowed)
        : this.suggest(a, allowed);
    }
    const b = node.operands[1];
    switch (node.op) {
      case Op.Mul:
        return (
          this.suggest(a, otherFactor(range, ranges[b], ranges[a])) &&
          this.suggest(b, otherFactor(range, ranges[a], ranges[b]))
        );
      case Op.Div:
        return (
          this.suggest(a, range.mul(ranges[b])) &&
          this.suggest(b, otherFactor(ranges[a], range, ranges[b]))
        );
      case Op.Max: {
        const ceiling = new Interval(-Infinity, range.upper);
        return (
          this.suggest(a, ranges[b].upper < range.lower ? range : ceiling) &&
          this.suggest(b, ranges[a].upper < range.lower ? range : ceiling)
        );
      }
      default:
        return true;
    }
  }
}

function isFarEnough(lower: number, raised: number, upper: number): boolean {
  if (!(raised > lower)) return false;
  return raised - lower >= WORTHWHILE_SHARE * Math.min(upper - lower, Math.abs(raised));
}
