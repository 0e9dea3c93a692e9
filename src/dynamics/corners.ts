import { Constant, type Expression } from '../expression/expression.js';
import { Variable } from '../expression/symbols.js';
import { topologicalOrder } from '../expression/traverse.js';
import { variablesIn } from '../model/trajectory-symbols.js';
import { Op } from '../operators/operators.js';
import { meshThrough } from './mesh.js';
import { Path, type Span } from './path.js';
import { changeOf, pulseBreaks, type OfShare } from './pulses.js';
import { Solution } from './solution.js';
import type { Phase } from './system.js';

/** A test of the time that changes twice within one of this many steps is missed, and left to the refinement. */
const SCAN_STEPS = 4096;

/**
 * The shares of the duration at which the functions have a corner, a jump or a steep stretch that depends on the time alone. A mesh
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
  const functionOf = (node: Expression): OfShare => {
    const sample = anywhere.sampler(phase, node);
    return (share) => sample(0, share);
  };
  const nodes = topologicalOrder(roots);
  for (const node of nodes) {
    const test = testOf(node);
    const variables = test ? variablesIn([test]) : [];
    if (!test || variables.length !== 1 || variables[0] !== trajectory.time) continue;
    const valueAt = functionOf(test);
    const pieceAt: OfShare =
      node.op === Op.Floor ? valueAt : (at): number => Number(valueAt(at) > 0);
    for (let step = 0; step < SCAN_STEPS; step++) {
      const [low, high] = [step / SCAN_STEPS, (step + 1) / SCAN_STEPS];
      if (!Object.is(pieceAt(low), pieceAt(high))) corners.push(changeOf(pieceAt, low, high));
    }
  }
  return [...corners, ...pulseBreaks(smoothInTime(nodes, trajectory.time), functionOf)];
}

/** The nodes that depend on the time, on no variable, and on nothing with a corner. */
function smoothInTime(nodes: readonly Expression[], time: Expression): Expression[] {
  const [others, timed] = [new Set<Expression>(), new Set([time])];
  for (const node of nodes) {
    const operands = Array.from({ length: node.arity }, (_, k) => node.operand(k));
    const isOther = node instanceof Variable ? node !== time : testOf(node) !== undefined;
    if (isOther || operands.some((operand) => others.has(operand))) others.add(node);
    else if (operands.some((operand) => timed.has(operand))) timed.add(node);
  }
  return [...timed];
}

/** What tells the node's pieces apart, if it has several. */
function testOf(node: Expression): Expression | undefined {
  if (node.op === Op.Floor) return node;
  if (![Op.Less, Op.LessEqual, Op.Min, Op.Max, Op.Abs].includes(node.op)) return undefined;
  return node.operand(0).sub(node.second ?? new Constant(0));
}
