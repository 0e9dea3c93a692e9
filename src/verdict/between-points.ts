import { brief } from './messages.js';
import type { Status } from './status.js';
import { ACCUMULATED_ROUNDING } from './tolerances.js';

/** A state that moves by less than this share of its expected size is at rest. */
export const SMALLEST_SHARE = 1e-6;
/** A mesh that a warm start has kept may miss the accuracy by this factor, so that a controller does not recompile for a near miss. */
export const KEPT_MESH_MARGIN = Number(process.env.KM ?? 100);

/**
 * How a path on a mesh can differ from the true one. A `switch` is a sharp change of a control that the mesh
 * cannot follow, and `control` a smooth one. The controls are optimal to first order, so both count by their square.
 */
export type Flaw = 'equation' | 'integral' | 'constraint' | 'switch' | 'control';

export interface Miss {
  readonly flaw: Flaw;
  readonly name: string;
  readonly interval: number;
  /** As a share of the quantity's size. */
  readonly error: number;
}

/** What a state's error is measured against: its range, but no less than its noise and its rounding allow. */
export function sizeOfState([least, greatest]: readonly number[], expected: number, accuracy: number): number {
  const rounding = ACCUMULATED_ROUNDING * Math.max(Math.abs(least), Math.abs(greatest));
  return Math.max(greatest - least, SMALLEST_SHARE * expected, rounding / accuracy);
}

/** The test of one trajectory between the points of its mesh. */
export class MeshTest {
  /** For each kind of flaw, the largest error in each interval. */
  readonly errors: Readonly<Record<Flaw, Float64Array>>;
  worst: Miss = { flaw: 'equation', name: '', interval: 0, error: 0 };

  constructor(
    readonly accuracy: number,
    /** The time at which each interval begins. */
    readonly times: readonly number[],
  ) {
    const [equation, integral, constraint, change, control] = [0, 1, 2, 3, 4].map(() => new Float64Array(times.length));
    this.errors = { equation, integral, constraint, switch: change, control };
  }

  /** A miss that could not be computed is infinite. */
  note(flaw: Flaw, name: string, interval: number, miss: number, size: number): void {
    const share = miss === 0 ? 0 : Math.abs(miss / size);
    const error = Number.isNaN(share) ? Infinity : flaw === 'switch' || flaw === 'control' ? share ** 2 : share;
    if (error > this.errors[flaw][interval]) this.errors[flaw][interval] = error;
    if (error > this.worst.error) this.worst = { flaw, name, interval, error };
  }

  holds(margin: number = 1): boolean {
    return this.worst.error <= margin * this.accuracy;
  }
}

export interface MeshFinding {
  readonly status: Status;
  readonly message: string;
  readonly isGlobal: boolean;
}

/**
 * What a finding on the meshes says of the trajectories. A claim stands only if every test holds. `cause` says why
 * the search gave up, as a sentence.
 */
export function decideTrajectories(
  { status, message, isGlobal }: MeshFinding,
  tests: readonly MeshTest[],
  margin: number,
  cause: string = '',
): MeshFinding {
  const join = (...sentences: string[]): string => sentences.filter(Boolean).join(' ');
  const isClaim = status === 'optimal' || status === 'infeasible' || status === 'unbounded';
  if (!isClaim) return { status, message: join(message, cause), isGlobal: false };
  const failed = tests.find((test) => !test.holds(margin));
  if (failed) {
    return { status: 'stalled', message: join(describe(failed), cause), isGlobal: false };
  }
  const count = tests.reduce((sum, { times }) => sum + times.length, 0);
  const mesh = `a mesh of ${count} interval${count === 1 ? '' : 's'}`;
  if (status !== 'optimal') {
    return { status, message: join(`On ${mesh}, which resolves the equations:`, message, cause), isGlobal: false };
  }
  const error = brief(Math.max(...tests.map(({ worst }) => worst.error)));
  return { status, message: `${message} Between the points of ${mesh}, the relative error is at most ${error}.`, isGlobal };
}

function describe({ worst: { flaw, name, interval, error }, times, accuracy }: MeshTest): string {
  const quoted = JSON.stringify(name);
  const subject = {
    equation: `the equation of ${quoted}`,
    integral: quoted,
    constraint: `the limit on ${quoted}`,
    switch: `a switch of ${quoted}`,
    control: `the course of ${quoted}`,
  }[flaw];
  const figure = error < Infinity ? `has a relative error of ${brief(error)}, and the accuracy is ${brief(accuracy)}` : 'cannot be followed';
  return `Between the points of the mesh, near the time ${Number(times[interval].toPrecision(6))}, ${subject} ${figure}.`;
}
