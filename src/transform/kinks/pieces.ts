import type { CompiledProblem } from '../../compile/compile.js';
import type { Kink } from '../../compile/kinks/find.js';
import { ifElse } from '../../expression/conditions.js';
import { Constant, unary, type Expression } from '../../expression/expression.js';
import { sum } from '../../expression/reductions.js';
import type { ImageOf } from '../../expression/substitute.js';
import { Op } from '../../operators/operators.js';
import { Extension } from './extension.js';

/** A corner or branch is `first` where `side` is positive, and `second` where it is negative. */
interface Pieces {
  readonly side: Expression;
  readonly first: Expression;
  readonly second: Expression;
}

export function hasPieces({ kind }: Kink): boolean {
  return kind === 'corner' || kind === 'branch';
}

export function isSmoothable({ kind }: Kink): boolean {
  return kind !== 'jump';
}

/** Each |u| becomes √(u² + ε²), the least of ((u² + ε²)/t + t)/2. Each kink's ε is a new parameter. A norm then loses 2ε, so that a constraint that only its tip meets gains an interior. */
export function smoothed(problem: CompiledProblem): Extension {
  return new Extension(problem, (kink, imageOf, extension) => {
    if (!isSmoothable(kink)) return undefined;
    const expression = problem.graph.expressionOf(kink.node);
    const width = extension.addParameter();
    const root = (square: Expression): Expression => unary(Op.Sqrt, square.add(width.pow(2)));
    if (kink.kind === 'norm') return root(imageOf(expression.operand(0))).sub(width.mul(2));
    const { side, first, second } = piecesOf(problem, kink, imageOf);
    const distance = root(side.pow(2));
    if (expression.op === Op.Abs) return distance;
    const blend = first.sub(second).mul(side).div(distance);
    const spread =
      kink.kind === 'branch' ? blend : expression.op === Op.Max ? distance : distance.neg();
    return first.add(second).add(spread).mul(0.5);
  });
}

/**
 * The true model on one smooth piece. For each corner and branch, a new parameter of ±1 picks a side
 * and a new row keeps the point on it. The norms in `apexes` are held at 0.
 */
export function onePiece(problem: CompiledProblem, apexes: readonly Kink[]): Extension {
  const held = new Set(apexes);
  return new Extension(problem, (kink, imageOf, extension) => {
    if (held.has(kink)) {
      for (const { node } of kink.components) {
        extension.addRow(kink, imageOf(problem.graph.expressionOf(node)), 0);
      }
      return new Constant(0);
    }
    if (!hasPieces(kink)) return undefined;
    const { side, first, second } = piecesOf(problem, kink, imageOf);
    const sign = extension.addParameter();
    extension.addRow(kink, sign.mul(side));
    return ifElse([sign, '>', 0], first, second);
  });
}

/** For each corner and branch, the row of `onePiece` that keeps the point on its side. */
export function sideRows(
  { kinks, constraintCount }: CompiledProblem,
  apexes: readonly Kink[],
): number[] {
  let row = constraintCount;
  return kinks.flatMap((kink) => {
    if (apexes.includes(kink)) row += kink.components.length;
    return hasPieces(kink) ? [row++] : [];
  });
}

/**
 * The model with a chosen subgradient at each of the kinks given, by new parameters: one in [−1, 1]
 * between two pieces, and a vector in the unit ball for a norm.
 */
export function withSubgradients(problem: CompiledProblem, kinks: readonly Kink[]): Extension {
  const chosen = new Set(kinks);
  return new Extension(problem, (kink, imageOf, extension) => {
    if (!chosen.has(kink)) return undefined;
    if (kink.kind === 'norm') {
      return sum(kink.components, ({ node, weight }) =>
        extension
          .addParameter()
          .mul(imageOf(problem.graph.expressionOf(node)).mul(Math.sqrt(weight))),
      );
    }
    const { first, second } = piecesOf(problem, kink, imageOf);
    return first
      .add(second)
      .add(extension.addParameter().mul(first.sub(second)))
      .mul(0.5);
  });
}

function piecesOf({ graph }: CompiledProblem, { node }: Kink, imageOf: ImageOf): Pieces {
  const expression = graph.expressionOf(node);
  const image = (position: number): Expression => imageOf(expression.operand(position));
  const first = image(0);
  if (expression.op === Op.Abs) return { side: first, first, second: first.neg() };
  const second = image(1);
  if (expression.op === Op.Max) return { side: first.sub(second), first, second };
  if (expression.op === Op.Min) return { side: second.sub(first), first, second };
  const test = imageOf(graph.expressionOf(graph.operands[graph.starts[node]]));
  return { side: test.operand(1).sub(test.operand(0)), first: second, second: image(2) };
}
