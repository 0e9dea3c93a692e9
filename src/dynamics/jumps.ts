import { Constant, Select, type Expression } from '../expression/expression.js';
import { topologicalOrder } from '../expression/traverse.js';
import type { Snapshot } from '../model/snapshot.js';
import { Signal, variablesIn } from '../model/trajectory-symbols.js';
import { Op } from '../operators/operators.js';
import { POINTS } from './radau.js';
import type { Solution } from './solution.js';
import type { Phase } from './system.js';

/** Two branches meet if their gap is within this many times its change from one point to the next. */
const MEETING = 2;

/**
 * The first time at which a rate or an integrand jumps, if the solver's choices move that time. No derivative on a mesh
 * shows such a move, so the answer may only seem optimal.
 */
export function movingJump(solution: Solution, { lower, upper }: Snapshot): number | undefined {
  const { phases } = solution.system;
  const hasChoice =
    lower.some((end, j) => end < upper[j]) ||
    phases.some(
      ({ controls, states }) => controls.length > 0 || states.some(({ initial }) => !initial),
    );
  if (!hasChoice) return undefined;
  const isMoved = (expression: Expression, phase: Phase): boolean =>
    variablesIn([expression]).some((variable) => {
      if (!(variable instanceof Signal))
        return lower[variable.index] !== upper[variable.index] || variable.index < 0;
      const { from, to } = phase.trajectory;
      return (
        variable.role === 'state' ||
        (variable.role === 'time' && (isMoved(from, phase) || isMoved(to, phase)))
      );
    });
  for (const phase of phases) {
    const nodes = topologicalOrder([
      ...phase.rates,
      ...phase.integrals.map(({ argument }) => argument),
    ]);
    for (const node of nodes.filter((each) => each instanceof Select || each.op === Op.Floor)) {
      const [side, gap] =
        node instanceof Select
          ? [node.operand(0), node.operand(1).sub(node.third)]
          : [node, new Constant(1)];
      const time = isMoved(side, phase) ? firstJump(solution, phase, side, gap) : undefined;
      if (time !== undefined) return time;
    }
  }
  return undefined;
}

function firstJump(
  solution: Solution,
  phase: Phase,
  side: Expression,
  gap: Expression,
): number | undefined {
  const path = solution.paths[phase.position];
  const [sideAt, gapAt] = [side, gap].map((expression) => solution.sampler(phase, expression));
  let last: [k: number, place: number] = [0, POINTS[0]];
  for (let k = 0; k < path.mesh.length; k++) {
    for (const place of POINTS) {
      const [before, after] = [gapAt(...last), gapAt(k, place)];
      if (
        sideAt(...last) !== sideAt(k, place) &&
        Math.abs(after) > MEETING * Math.abs(after - before)
      )
        return path.timeAt(k, place);
      last = [k, place];
    }
  }
  return undefined;
}
