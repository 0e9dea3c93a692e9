import { GraphOp, type Graph } from '../compile/graph.js';
import { operandsOf } from '../compile/kinks/readers.js';
import type { Interval } from '../interval/interval.js';
import { Op, OPERATORS, type UnaryOperation } from '../operators/operators.js';
import type { Ranges } from './ranges.js';

/**
 * The sign of a node's slope in the operand at that entry, or NaN if it is not always the same. If
 * `isStrict`, a slope that may vanish over a stretch counts as unknown.
 */
export function slopeSign(
  graph: Graph,
  ranges: Ranges,
  node: number,
  entry: number,
  isStrict: boolean,
): number {
  const { ops, values, linear, starts, weights } = graph;
  const op = ops[node];
  if (linear[node] || op === Op.Add || op === Op.Sub) return Math.sign(weights[entry]);
  if (op === Op.Max || op === Op.Min || op === Op.Detach) return isStrict ? NaN : 1;
  const signOf = ({ lower, upper, isZero }: Interval): number =>
    isZero
      ? 0
      : lower > 0 || (lower === 0 && !isStrict)
        ? 1
        : upper < 0 || (upper === 0 && !isStrict)
          ? -1
          : NaN;
  const position = entry - starts[node];
  const [a, b] = Array.from(operandsOf(graph, node), (operand) => ranges.of(operand));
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
      return b === undefined && op !== Op.Floor
        ? directionOf(op as UnaryOperation, a, isStrict)
        : NaN;
  }
}

function directionOf(op: UnaryOperation, argument: Interval, isStrict: boolean): number {
  const { monotonicity, poles, domain, smoothness } = OPERATORS[op];
  if ((isStrict && smoothness !== 'smooth') || !Array.isArray(poles)) return NaN;
  if (poles.some((pole) => pole > domain[0] && pole < domain[1])) return NaN;
  if (monotonicity === 'valley') return argument.lower >= 0 ? 1 : NaN;
  return monotonicity === 'increasing' ? 1 : monotonicity === 'decreasing' ? -1 : NaN;
}
