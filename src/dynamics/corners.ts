import { Constant, type Expression } from '../expression/expression.js';
import { topologicalOrder } from '../expression/traverse.js';
import { variablesIn } from '../model/trajectory-symbols.js';
import { Op } from '../operators/operators.js';
import { meshThrough } from './mesh.js';
import { Path, type Span } from './path.js';
import { Solution } from './solution.js';
import type { Phase } from './system.js';

/** A test of the time that changes twice within one of this many steps is missed, and left to the refinement. */
const SCAN_STEPS = 4096;

/**
 * The shares of the duration at which the functions have a corner or a jump that depends on the time alone. A mesh
 * needs a break at each, or it might step over a short pulse.
 */
export function cornersOf(
  phase: Phase,
  solution: Solution,
  span: Span = solution.spanOf(phase),
  known: readonly number[] = phase.trajectory.times.corners,
): number[] {
  const { system, parameters, x } = solution;
  const { trajectory, rates, integrals, rows, signals } = phase;
  const corners = known.map((time) => (time - span.from) / span.duration);
  if (variablesIn([trajectory.from, trajectory.to]).length > 0) return corners;
  const roots = [
    ...rates,
    ...integrals.map(({ argument }) => argument),
    ...rows.map((i) => system.definition.constraints[i].body),
  ];
  const zeros = signals
    .filter(({ role }) => role === 'state' || role === 'control')
    .map(() => (): number => 0);
  const path = Path.through(meshThrough([]), span, zeros, []);
  const anywhere = new Solution(
    system,
    parameters,
    x,
    system.phases.map(() => path),
  );
  for (const node of topologicalOrder(roots)) {
    const test = testOf(node);
    const variables = test ? variablesIn([test]) : [];
    if (!test || variables.length !== 1 || variables[0] !== trajectory.time) continue;
    const sample = anywhere.sampler(phase, test);
    const pieceAt = (share: number): number =>
      node.op === Op.Floor ? sample(0, share) : Number(sample(0, share) > 0);
    for (let step = 0; step < SCAN_STEPS; step++) {
      let [low, high] = [step / SCAN_STEPS, (step + 1) / SCAN_STEPS];
      const piece = pieceAt(low);
      if (Object.is(piece, pieceAt(high))) continue;
      while (high - low > Number.EPSILON) {
        if (pieceAt((low + high) / 2) === piece) low = (low + high) / 2;
        else high = (low + high) / 2;
      }
      corners.push(high);
    }
  }
  return corners;
}

/** What tells the node's pieces apart, if it has several. */
function testOf(node: Expression): Expression | undefined {
  if (node.op === Op.Floor) return node;
  if (![Op.Less, Op.LessEqual, Op.Min, Op.Max, Op.Abs].includes(node.op)) return undefined;
  return node.operand(0).sub(node.second ?? new Constant(0));
}
