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
import { EMPTY, Interval, point } from '../../interval/interval.js';
import { Special } from '../../interval/partials.js';
import type { Node } from '../../interval/program.js';
import type { Propagation } from '../../interval/propagation.js';
import { up } from '../../interval/rounding.js';
import { Op, OPERATORS, type UnaryOperation } from '../../operators/operators.js';
import { clamp } from '../../problem/vectors.js';
import { Row } from '../../simplex/row.js';
import { Inequality } from './inequality.js';

/** Where the slope is infinite at an end, the tangent touches this share of the range inside. */
const CLEARANCE = 1e-4;
/** A steeper tangent than this would only spoil the linear program's arithmetic. */
const STEEPEST = 1e12;

/** A binary variable with a value that holds an operand at one point. */
export interface Switch {
  readonly binary: number;
  readonly off: number;
  readonly rest: Interval;
}

/** Cuts below a convex curve or above a concave one. They hold throughout the box, even an open one. */
export class Tangents {
  /** By operand. */
  readonly switches: Map<number, Switch> = new Map();
  /** By curve: the range that was last looked at, and 1 if it is convex there, −1 if concave. */
  private readonly seen: Interval[];
  private readonly bends: Int8Array;

  constructor(private readonly propagation: Propagation) {
    this.bends = new Int8Array(propagation.ranges.length);
    this.seen = propagation.ranges.map(() => EMPTY);
  }

  /** 1 if the node is a convex curve over its operand's range, −1 if a concave one, otherwise 0. */
  bendOf(position: number): number {
    const { program, ranges } = this.propagation;
    const node = program.nodes[position];
    if (!isCurve(node) || !program.isRequired[position]) return 0;
    const range = ranges[node.operands[0]];
    if (
      range === this.seen[position] ||
      (this.bends[position] && range.isWithin(this.seen[position]))
    ) {
      return this.bends[position];
    }
    this.seen[position] = range;
    return (this.bends[position] = bendOver(node, range.intersect(domainOf(node))));
  }

  /** The cut that is tightest at these values, for a curve whose bend is not 0. */
  at(position: number, values: Float64Array): Row | undefined {
    const [operand] = this.propagation.program.nodes[position].operands;
    const toggle = this.switches.get(operand);
    const plain = this.touching(position, values[operand], toggle);
    const share = toggle ? Math.abs(values[toggle.binary] - toggle.off) : 0;
    if (!toggle || share === 0 || share === 1) return plain;
    // With the switch partly on, the operand is a blend of its rest and of the point to touch.
    const rest = toggle.rest.lower;
    const blended = this.touching(position, rest + (values[operand] - rest) / share, toggle);
    return plain && !(blended && blended.missAt(values) > plain.missAt(values)) ? plain : blended;
  }

  private touching(position: number, wanted: number, toggle: Switch | undefined): Row | undefined {
    const { program, ranges } = this.propagation;
    const node = program.nodes[position];
    const [operand] = node.operands;
    const side = this.bends[position];
    const range = ranges[operand].intersect(domainOf(node));
    if (range.isEmpty || range.isPoint) return undefined;
    const x = clamp(wanted, range.lower, range.upper);
    const isWhole = program.isWhole[operand];
    if (isSquare(node) && !toggle && !isWhole) {
      return Math.abs(x) < STEEPEST
        ? new Row([position, operand], [-1, 2 * x], -Infinity, up(x * x))
        : undefined;
    }
    const line = isWhole ? step(node, x, range) : tangent(node, x, range);
    if (!line) return undefined;
    const { slope, intercept } = line;
    const cut = new Inequality(intercept.scale(side))
      .add(point(-side), position)
      .add(slope.scale(side), operand);
    if (toggle) {
      const clearance = curveOver(node, toggle.rest).sub(slope.mul(toggle.rest)).sub(intercept);
      lift(cut, toggle, clearance.scale(side).lower);
    }
    return cut.toRow();
  }
}

interface Line {
  readonly slope: Interval;
  readonly intercept: Interval;
}

function bendOver(node: Node, x: Interval): number {
  if (x.isEmpty || node.op === Op.Abs || node.op === Op.Floor) return 0;
  // A pole at an end of the domain, as that of log or of 1/x at 0, leaves the rest in one piece.
  const inside = x.lower === 0 ? new Interval(Math.min(Number.MIN_VALUE, x.upper), x.upper) : x;
  if (regularityOver(node, inside) > Regularity.Continuous) return 0;
  const known =
    node.op === Special.Power || node.op === Special.Entropy
      ? undefined
      : OPERATORS[node.op as UnaryOperation].curvature;
  if (known === 'convex' || known === 'concave') return known === 'convex' ? 1 : -1;
  const { lower, upper } = curvatureOver(node, x);
  return lower >= 0 ? 1 : upper <= 0 ? -1 : 0;
}

function tangent(node: Node, x: number, range: Interval): Line | undefined {
  const clearance = CLEARANCE * Math.min(1, range.width);
  for (const touch of [x, clamp(x, range.lower + clearance, range.upper - clearance)]) {
    const line = through(node, touch, slopeOver(node, point(touch)));
    if (line) return line;
  }
  return undefined;
}

/** The chord between the whole numbers on either side of x, which no other whole number's value crosses. */
function step(node: Node, x: number, range: Interval): Line | undefined {
  const from = Math.min(Math.floor(x), range.upper - 1);
  const [first, second] = [from, from + 1].map((end) => curveOver(node, point(end)));
  const isDefined =
    range.has(from) && Math.abs(from) < STEEPEST && first.isBounded && second.isBounded;
  return isDefined ? through(node, from, second.sub(first)) : tangent(node, x, range);
}

function through(node: Node, x: number, slope: Interval): Line | undefined {
  const value = curveOver(node, point(x));
  if (!(value.isBounded && slope.magnitude < STEEPEST)) return undefined;
  return { slope, intercept: value.sub(slope.scale(x)) };
}

/** The perspective cut: while the switch is off, the curve clears the line by `gain`. */
function lift(cut: Inequality, { binary, off }: Switch, gain: number): void {
  if (!(gain > 0 && gain < Infinity)) return;
  if (off === 0) cut.shift(point(gain));
  cut.add(point(off === 0 ? -gain : gain), binary);
}
