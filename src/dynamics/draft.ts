import { Variable } from '../expression/symbols.js';
import type { Snapshot } from '../model/snapshot.js';
import { clamp } from '../problem/vectors.js';
import { SMALLEST_SHARE, type Flaw, type MeshTest } from '../verdict/between-points.js';
import { cornersOf } from './corners.js';
import { revise, type Revision } from './mesh.js';
import { CONTROL_DEGREE, STAGES } from './radau.js';
import { Solution } from './solution.js';

/** The power of an interval's width with which each error falls. A limit is mostly passed at a corner of the path. */
const ORDERS: Readonly<Record<Flaw, number>> = {
  equation: STAGES + 1,
  integral: STAGES + 1,
  constraint: 2,
  switch: 2,
  control: 2 * (CONTROL_DEGREE + 1),
};
/** A revised mesh aims at this share of the accuracy, since the path will move. */
const AIM = 0.2;
/** An error that is far too large says little about how fine the mesh must be. */
const MOST_PIECES = 6;

/** How large the solver should take things to be. */
export interface Sizes {
  /** For each of the model's variables. */
  readonly scales: readonly number[];
  /** For each phase, of each state and then each control: now, and before the first solve. */
  readonly units: readonly (readonly number[])[];
  readonly expected: readonly (readonly number[])[];
}

/** What a transcription is made from. */
export interface Draft extends Sizes {
  readonly solution: Solution;
}

/** Takes the sizes from the solution where it shows them, and otherwise keeps the last. */
export function draftOf(solution: Solution, written: Snapshot, last: Sizes): Draft {
  const { system, paths, x } = solution;
  const scales = last.scales.map(
    (scale, j) =>
      written.scales[j] || (Math.abs(x[j]) > SMALLEST_SHARE * scale ? Math.abs(x[j]) : scale),
  );
  const units = system.phases.map(({ position, states, signals, trajectory: { from, to } }) => {
    const { extremes, span } = paths[position];
    // The origin of time is no scale.
    for (const end of [from, to])
      if (end instanceof Variable && span.duration > 0)
        scales[end.index] = end.scale ?? span.duration;
    return extremes.map(([least, greatest], j) => {
      const unit = last.units[position][j];
      const range =
        j < states.length
          ? greatest - least
          : Math.max(greatest - least, Math.min(unit, Math.abs(greatest)));
      return (
        signals[j].scale ??
        (range > SMALLEST_SHARE * last.expected[position][j] && range < Infinity ? range : unit)
      );
    });
  });
  return { solution, scales, units, expected: last.expected };
}

/** A guess on meshes that should pass the tests that this solution failed. Only the first revision joins intervals, so that none is undone. */
export function refine(
  solution: Solution,
  tests: readonly MeshTest[],
  mayJoin: boolean,
  guess: Solution = solution,
): Solution {
  const { system, parameters, x } = guess;
  const paths = solution.paths.map((path, p) => {
    if (tests[p].holds) return guess.paths[p].on(path.mesh);
    const revisions = path.mesh.map(({ degree }, k) => revisionOf(tests[p], k, degree, mayJoin));
    return guess.paths[p].on(revise(path.mesh, revisions, cornersOf(system.phases[p], solution)));
  });
  return new Solution(system, parameters, x, paths);
}

function revisionOf(
  { errors, accuracy }: MeshTest,
  k: number,
  degree: number,
  mayJoin: boolean,
): Revision {
  const flaws = Object.keys(ORDERS) as Flaw[];
  const wanted = Math.max(
    ...flaws.map((flaw) => (errors[flaw][k] / (AIM * accuracy)) ** (1 / ORDERS[flaw])),
  );
  // A polynomial overshoots a limit at a switch however narrow its interval is, and a straight line does not.
  const flattens =
    degree > 0 &&
    errors.constraint[k] > Math.sqrt(accuracy) &&
    errors.switch[k] > 0 &&
    errors.switch[k] <= accuracy;
  if (wanted <= 1) return { pieces: mayJoin && wanted < 1 / 4 ? 0 : 1, flattens };
  return { pieces: clamp(Math.ceil(wanted), 2, MOST_PIECES), flattens };
}
