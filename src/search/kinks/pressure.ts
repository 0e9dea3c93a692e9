import type { CompiledProblem } from '../../compile/compile.js';
import { GraphOp, Kind, type Graph } from '../../compile/graph.js';
import { operandsOf } from '../../compile/kinks/readers.js';
import type { Interval } from '../../interval/interval.js';
import type { Snapshot } from '../../model/snapshot.js';
import { Op, OPERATORS, type UnaryOperation } from '../../operators/operators.js';
import { NO_BOUND } from '../../problem/problem.js';
import { rangesOf } from './ranges.js';

/** Which way the objective and the limits want a node's value to go, as bits. */
const DOWN = 1;
const UP = 2;
const BOTH = DOWN | UP;

/** The corners that are pressed from their convex side only, at these bounds and parameters. */
export function pressedCorners(problem: CompiledProblem, snapshot: Snapshot): number[] {
  const { graph, kinks, constraintLower, constraintUpper, constraintCount, sense } = problem;
  const { ops, kinds, roots, starts, operands } = graph;
  const candidates = new Set<number>();
  for (const { node, kind, isMild } of kinks)
    if (kind === 'corner' && !isMild) candidates.add(node);
  if (candidates.size === 0) return [];
  const ranges = rangesOf(graph, snapshot);
  const pressures = new Uint8Array(ops.length);
  pressures[roots[constraintCount]] = sense > 0 ? DOWN : UP;
  for (let i = 0; i < constraintCount; i++) {
    const { lower, upper } = ranges[roots[i]];
    if (constraintUpper[i] < Math.min(upper, NO_BOUND)) pressures[roots[i]] |= DOWN;
    if (constraintLower[i] > Math.max(lower, -NO_BOUND)) pressures[roots[i]] |= UP;
  }
  const corners: number[] = [];
  for (let node = ops.length - 1; node >= 0; node--) {
    const pressure = pressures[node];
    if (pressure === 0 || kinds[node] < Kind.Flat || ops[node] === Op.Detach) continue;
    const isPressed = candidates.has(node) && pressure === (ops[node] === Op.Min ? UP : DOWN);
    if (isPressed) corners.push(node);
    for (let e = starts[node]; e < starts[node + 1]; e++) {
      const sign = isPressed && ops[node] !== Op.Abs ? 1 : slopeSign(graph, ranges, node, e);
      if (sign === 0) continue;
      const isUnknown = Number.isNaN(sign) || pressure === BOTH;
      pressures[operands[e]] |= isUnknown ? BOTH : sign > 0 ? pressure : BOTH - pressure;
    }
  }
  return corners.reverse();
}

/**
 * The sign of a node's slope in the operand at that entry, or NaN if it is not always the same. A
 * slope that may vanish counts as unknown, since it would leave a corner's variable free to float.
 */
function slopeSign(graph: Graph, ranges: readonly Interval[], node: number, entry: number): number {
  const { ops, values, linear, starts, weights } = graph;
  const op = ops[node];
  if (linear[node] || op === Op.Add || op === Op.Sub) return Math.sign(weights[entry]);
  const position = entry - starts[node];
  const [a, b] = Array.from(operandsOf(graph, node), (operand) => ranges[operand]);
  switch (op) {
    case GraphOp.Scale:
    case Op.Mul:
      return signOf(position === 0 ? b : a);
    case Op.Div:
      return position === 0 ? signOf(b) : -signOf(a) * signOf(b) ** 2;
    case GraphOp.Power:
      return (values[node] > 0 ? a.lower >= 0 : a.lower > 0) ? Math.sign(values[node]) : NaN;
    case Op.Pow:
      return position === 0 && (b.lower > 0 ? a.lower >= 0 : a.lower > 0) ? signOf(b) : NaN;
    case Op.Total:
      return NaN;
    case Op.Select:
      return position > 0 && a.isPoint ? Number(a.isZero === (position === 2)) : NaN;
    default:
      return b === undefined && op !== Op.Floor ? directionOf(op as UnaryOperation, a) : NaN;
  }
}

function directionOf(op: UnaryOperation, argument: Interval): number {
  const { monotonicity, poles, domain, smoothness } = OPERATORS[op];
  if (smoothness !== 'smooth' || !Array.isArray(poles)) return NaN;
  if (poles.some((pole) => pole > domain[0] && pole < domain[1])) return NaN;
  if (monotonicity === 'valley') return argument.lower >= 0 ? 1 : NaN;
  return monotonicity === 'increasing' ? 1 : monotonicity === 'decreasing' ? -1 : NaN;
}

function signOf(range: Interval): number {
  return range.isZero ? 0 : range.lower > 0 ? 1 : range.upper < 0 ? -1 : NaN;
}
