import {
  curvatureOver,
  curveOver,
  domainOf,
  isCurve,
  isSquare,
  Regularity,
  regularityOver,
  slopeOver,
} from '../../interval/curves.js';
import type { Enclosure } from '../../interval/enclosure.js';
import { point, ZERO, type Interval } from '../../interval/interval.js';
import type { Node } from '../../interval/program.js';
import { partialsOf } from '../../interval/partials.js';
import { enclose, meetsBranchCut } from '../../interval/operations.js';
import { Op } from '../../operators/operators.js';
import { pressureBelow, type Pressure } from '../../interval/pressure.js';
import { clamp } from '../../problem/vectors.js';

/** Σ factor·node */
export type Combination = readonly (readonly [factor: number, node: number])[];

/** Receives: combination ≤ limit. */
export type CutSink = (combination: Combination, limit: number) => void;

/** Where the first tangents touch, as shares of the range. The ends may have infinite slopes. */
const TANGENT_SHARES = [0.01, 0.5, 0.99];

/** Linear inequalities between each nonlinear node and its operands, true throughout a box. */
export class Envelopes {
  constructor(
    private readonly enclosure: Enclosure,
    private readonly sink: CutSink,
  ) {}

  /** A curve is surrounded only from the sides that `pressure` names. */
  surround(position: number, pressure: Pressure): void {
    const { program, regularity, ranges } = this.enclosure;
    const node = program.nodes[position];
    const [a, b, c] = node.operands;
    if (!program.isRequired[position] && regularity[position] === Regularity.Partial) return;
    if (node.op === Op.Mul) this.product(position, a, b);
    else if (isSquare(node)) this.product(position, a, a);
    else if (node.op === Op.Div) this.product(a, position, b);
    else if (node.op === Op.Max) this.maximum(position, a, b);
    else if (node.op === Op.Abs) this.absolute(position, a);
    else if (isCurve(node)) this.curve(position, node, pressure);
    else if (node.op === Op.Pow || node.op === Op.Atan2) this.surface(position, node.op, a, b);
    else if (node.op === Op.Select && ranges[a].isPoint && regularity[a] !== Regularity.Partial) {
      const branch = ranges[a].isZero ? c : b;
      for (const side of [1, -1])
        this.sink(
          [
            [side, position],
            [-side, branch],
          ],
          0,
        );
    }
  }

  /** McCormick's: the product of the distances to two ends has a known sign. */
  private product(result: number, a: number, b: number): void {
    const { ranges } = this.enclosure;
    for (let corner = 0; corner < 4; corner++) {
      const endA = corner & 1 ? ranges[a].upper : ranges[a].lower;
      const endB = corner & 2 ? ranges[b].upper : ranges[b].lower;
      // A square has the same chord at two corners.
      if (!Number.isFinite(endA + endB) || (a === b && corner === 2)) continue;
      const side = corner === 0 || corner === 3 ? 1 : -1;
      const limit = point(side * endA).scale(endB).upper;
      this.sink(
        [
          [-side, result],
          [side * endB, a],
          [side * endA, b],
        ],
        limit,
      );
    }
  }

  private maximum(result: number, a: number, b: number): void {
    const { ranges } = this.enclosure;
    for (const operand of [a, b])
      this.sink(
        [
          [1, operand],
          [-1, result],
        ],
        0,
      );
    // b − max(a, b) = min(0, b − a) is concave in b − a, so it lies above its chord.
    const lead = ranges[b].sub(ranges[a]);
    const line = chord(lead, (end) => Math.min(0, end));
    if (line)
      this.sink(
        [
          [1, result],
          [-1, b],
          [line.slope, b],
          [-line.slope, a],
        ],
        -line.intercept,
      );
  }

  private absolute(result: number, a: number): void {
    for (const side of [1, -1])
      this.sink(
        [
          [side, a],
          [-1, result],
        ],
        0,
      );
    this.above(result, -1, this.enclosure.ranges[a], (end) => -Math.abs(end));
  }

  private curve(position: number, node: Node, pressure: Pressure): void {
    const x = this.argumentOf(node);
    if (x.isEmpty || !x.isBounded || x.isPoint) return;
    if (regularityOver(node, x) > Regularity.Continuous) return;
    if (x.width === 1 && this.enclosure.program.isWhole[node.operands[0]]) {
      // With only two values, the curve is its chord.
      for (const side of [1, -1]) {
        this.above(position, side, x, (end) => curveOver(node, point(end)).scale(side).lower);
      }
      return;
    }
    const bend = curvatureOver(node, x);
    const width = point(x.upper).sub(point(x.lower));
    for (const side of [1, -1]) {
      if (!(pressure & pressureBelow(side))) continue;
      const { lower, upper } = bend.scale(side);
      if (upper > 0 && lower > -Infinity) {
        for (const share of TANGENT_SHARES)
          this.tangent(position, x.lower + share * x.width, side, lower);
      }
      if (lower >= 0 && upper > 0) continue;
      // A curve sags below its chord by at most φ″·width²/8.
      const sag = upper > 0 ? width.mul(width).scale(upper).scale(0.125) : ZERO;
      this.above(
        position,
        side,
        x,
        (end) => curveOver(node, point(end)).scale(side).sub(sag).lower,
      );
    }
  }

  /** Taylor's formula with the least second derivative up to 0 is concave, so its chord is below. */
  private tangent(position: number, at: number, side: number, leastBend: number): void {
    const node = this.enclosure.program.nodes[position];
    const x = this.argumentOf(node);
    const touch = point(clamp(at, x.lower, x.upper));
    const value = curveOver(node, touch).scale(side);
    const slope = slopeOver(node, touch).scale(side);
    const bend = Math.min(0, leastBend);
    if (!value.isBounded || !slope.isBounded) return;
    this.above(position, side, x, (end) => {
      const step = point(end).sub(touch);
      return value.add(slope.mul(step)).add(step.mul(step).scale(bend).scale(0.5)).lower;
    });
  }

  /** side·node is at least the chord of a concave function of its operand, given from below. */
  private above(position: number, side: number, x: Interval, at: (end: number) => number): void {
    const line = chord(x, at);
    const [operand] = this.enclosure.program.nodes[position].operands;
    if (line)
      this.sink(
        [
          [-side, position],
          [line.slope, operand],
        ],
        -line.intercept,
      );
  }

  /** The mean value form of a smooth function of two operands. */
  private surface(position: number, op: Op.Pow | Op.Atan2, a: number, b: number): void {
    const { ranges } = this.enclosure;
    const box = [ranges[a], ranges[b]];
    const isSmooth = op === Op.Pow ? box[0].lower > 0 : !meetsBranchCut(box[0], box[1]);
    if (!isSmooth || !box.every((range) => range.isBounded)) return;
    const slopes = partialsOf(op).first(box);
    if (!slopes.every((slope) => slope.isBounded)) return;
    const centre = box.map((range) => point(range.middle));
    const [slopeA, slopeB] = slopes.map((slope) => slope.middle);
    let rest = enclose(op, centre[0], centre[1]);
    slopes.forEach((slope, k) => {
      const doubt = slope.sub(point(slope.middle)).mul(box[k].sub(centre[k]));
      rest = rest.add(doubt).sub(centre[k].scale(slope.middle));
    });
    this.sink(
      [
        [1, position],
        [-slopeA, a],
        [-slopeB, b],
      ],
      rest.upper,
    );
    this.sink(
      [
        [-1, position],
        [slopeA, a],
        [slopeB, b],
      ],
      -rest.lower,
    );
  }

  private argumentOf(node: Node): Interval {
    return this.enclosure.ranges[node.operands[0]].intersect(domainOf(node));
  }
}

/** A line that is at most the given values at both ends of x. */
function chord(
  x: Interval,
  at: (end: number) => number,
): { slope: number; intercept: number } | undefined {
  if (!x.isBounded || x.isPoint) return undefined;
  const first = at(x.lower);
  const last = at(x.upper);
  const slope = (last - first) / x.width;
  if (!Number.isFinite(slope)) return undefined;
  const through = (end: number, value: number): number =>
    point(value).sub(point(end).scale(slope)).lower;
  return { slope, intercept: Math.min(through(x.lower, first), through(x.upper, last)) };
}
