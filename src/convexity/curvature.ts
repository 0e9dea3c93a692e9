import { flattenBody, varyingArguments } from '../compile/columns/body.js';
import { GraphOp, Kind, type Graph } from '../compile/graph.js';
import { componentsOf } from '../compile/kinks/find.js';
import { operandsOf } from '../compile/kinks/readers.js';
import type { Total } from '../expression/total.js';
import { Op, OPERATORS, type UnaryOperation } from '../operators/operators.js';
import { slopeSign } from './monotonicity.js';
import type { Ranges } from './ranges.js';

/** What is known of a function's curvature, as bits. */
const UNKNOWN = 0;
export const CONVEX = 1;
export const CONCAVE = 2;
export const AFFINE = CONVEX | CONCAVE;

/** The rules of disciplined convex programming, by Grant, Boyd and Ye. Nodes are examined only as far as they are asked for. */
export class Curvatures {
  private readonly known: Uint8Array;
  private examined: number = 0;

  constructor(
    private readonly graph: Graph,
    readonly ranges: Ranges,
    /** In the body of a sum over rows, the variables stand for its arguments. */
    private readonly ofVariable: (index: number) => number = (): number => AFFINE,
  ) {
    this.known = new Uint8Array(graph.ops.length);
  }

  of(node: number): number {
    for (; this.examined <= node; this.examined++)
      this.known[this.examined] = this.examine(this.examined);
    return this.known[node];
  }

  private examine(node: number): number {
    const { graph, known } = this;
    const { ops, kinds, values, starts, operands } = graph;
    if (kinds[node] < Kind.Smooth) return kinds[node] === Kind.Flat ? UNKNOWN : AFFINE;
    if (ops[node] === Op.Variable) return this.ofVariable(values[node]);
    if (ops[node] === Op.Total) return this.ofTotal(node);
    if (this.isNorm(node) || this.isEntropy(node)) return CONVEX;
    // A convex function of its operands stays convex if it rises in the convex ones and falls in the concave ones.
    let curvature = this.ofOperation(node);
    for (let e = starts[node]; e < starts[node + 1] && curvature !== UNKNOWN; e++) {
      const inner = known[operands[e]];
      if (inner === AFFINE) continue;
      const sign = slopeSign(graph, this.ranges, node, e, false);
      if (sign !== 0) curvature &= sign > 0 ? inner : sign < 0 ? mirrored(inner) : UNKNOWN;
    }
    return curvature;
  }

  /** As a function of those operands that vary. */
  private ofOperation(node: number): number {
    const { ranges } = this;
    const { ops, kinds, linear, values, starts, operands } = this.graph;
    const op = ops[node];
    if (linear[node] || op === Op.Add || op === Op.Sub || op === GraphOp.Scale || op === Op.Detach)
      return AFFINE;
    const [a, b] = [operands[starts[node]], operands[starts[node + 1] - 1]];
    const [isFirstFixed, isLastFixed] = [kinds[a] < Kind.Flat, kinds[b] < Kind.Flat];
    if (op === Op.Max || op === Op.Min) return op === Op.Max ? CONVEX : CONCAVE;
    if (op === Op.Mul) return a === b ? CONVEX : UNKNOWN;
    if (op === Op.Select) return isFirstFixed ? AFFINE : UNKNOWN;
    if (op === GraphOp.Power) return this.ofPower(a, values[node]);
    if (op === Op.Pow && isFirstFixed) return ranges.of(a).lower > 0 ? CONVEX : UNKNOWN;
    if (op === Op.Pow)
      return isLastFixed && ranges.of(b).isPoint ? this.ofPower(a, ranges.of(b).lower) : UNKNOWN;
    if (op === Op.Div && isFirstFixed) {
      const [top, reciprocal] = [ranges.of(a), this.ofPower(b, -1)];
      return top.lower >= 0 ? reciprocal : top.upper <= 0 ? mirrored(reciprocal) : UNKNOWN;
    }
    if (op === Op.Div) return isLastFixed ? AFFINE : UNKNOWN;
    if (op < Op.Neg) return UNKNOWN;
    const { curvature, poles } = OPERATORS[op as UnaryOperation];
    if (curvature === 'convex' || curvature === 'concave')
      return curvature === 'convex' ? CONVEX : CONCAVE;
    if (curvature === 'mixed' || !Array.isArray(poles)) return UNKNOWN;
    const left = curvature === 'convex-concave' ? CONVEX : CONCAVE;
    return ranges.of(a).upper <= 0 ? left : ranges.of(a).lower >= 0 ? mirrored(left) : UNKNOWN;
  }

  /** A fractional power is defined for no negative base. */
  private ofPower(base: number, exponent: number): number {
    if (exponent > 0 && exponent % 2 === 0) return CONVEX;
    const onPositives = exponent > 0 && exponent < 1 ? CONCAVE : CONVEX;
    const isDefinedBelow = Number.isInteger(exponent);
    if (!isDefinedBelow || this.ranges.of(base).lower >= 0) return onPositives;
    return this.ranges.of(base).upper > 0 ? UNKNOWN : exponent % 2 === 0 ? CONVEX : CONCAVE;
  }

  private isNorm(node: number): boolean {
    const { ops, values } = this.graph;
    if (ops[node] !== Op.Sqrt && !(ops[node] === GraphOp.Power && values[node] === 0.5))
      return false;
    return (
      componentsOf(this.graph, node, true)?.every((part) => this.known[part.node] === AFFINE) ??
      false
    );
  }

  /** u·log u for an affine u. */
  private isEntropy(node: number): boolean {
    const { ops, linear, starts, operands } = this.graph;
    if (ops[node] !== Op.Mul || linear[node]) return false;
    const [a, b] = [operands[starts[node]], operands[starts[node] + 1]];
    const isLogOf = (log: number, u: number): boolean =>
      ops[log] === Op.Log && operands[starts[log]] === u && this.known[u] === AFFINE;
    return isLogOf(a, b) || isLogOf(b, a);
  }

  private ofTotal(node: number): number {
    const total = this.graph.expressionOf(node) as Total;
    const body = flattenBody(total.formula, varyingArguments(total));
    const given = operandsOf(this.graph, node);
    const ranges = this.ranges.inside(body, given, total.places);
    return new Curvatures(body, ranges, (k) => this.known[given[k]]).of(body.roots[0]);
  }
}

function mirrored(curvature: number): number {
  return (curvature >> 1) | ((curvature & CONVEX) << 1);
}
