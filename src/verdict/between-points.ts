import { brief, listSome } from './messages.js';
import type { Status } from './status.js';
import { ACCUMULATED_ROUNDING } from './tolerances.js';

/** Enough to place a time that is a date or a Unix time. */
const TIME_DIGITS = 10;
/** A state that moves by less than this share of its expected size is at rest. */
export const SMALLEST_SHARE = 1e-6;

/**
 * How a path on a mesh can differ from the true one. A `switch` is a sharp change of a control that the mesh
 * cannot follow, and `control` a smooth one. The controls are optimal to first order, so both count by their square.
 */
export type Flaw = 'equation' | 'integral' | 'constraint' | 'switch' | 'control';

/**
 * By what factor a mesh that a warm start has kept may miss the accuracy. A controller's switches move at every tick, and it
 * should not recompile for a near miss. The message states the error.
 */
const KEPT_MARGINS: Readonly<Record<Flaw, number>> = {
  equation: 100,
  integral: 100,
  constraint: 100,
  switch: 1000,
  control: 1000,
};

/** A coarser accuracy gets the margins of this one, or they would let any path pass. */
const COARSEST_WIDENED = 1e-5;
/** No finer mesh makes up for a shortfall that is this many times the error of this one. */
const CLEAR_SHORTFALL = 100;

interface Miss {
  readonly flaw: Flaw;
  readonly name: string;
  readonly interval: number;
  /** As a share of the quantity's size. */
  readonly error: number;
}

/** What a state's error is measured against: its range, but no less than its noise and its rounding allow. */
export function sizeOfState(
  [least, greatest]: readonly number[],
  expected: number,
  accuracy: number,
): number {
  const rounding = ACCUMULATED_ROUNDING * Math.max(Math.abs(least), Math.abs(greatest));
  return Math.max(greatest - least, SMALLEST_SHARE * expected, rounding / accuracy);
}

/** The test of one trajectory between the points of its mesh. */
export class MeshTest {
  /** For each kind of flaw, the largest error in each interval. */
  readonly errors: Readonly<Record<Flaw, Float64Array>>;
  worst: Miss = { flaw: 'equation', name: '', interval: 0, error: 0 };
  /** Of a path that is not feasible, by what share of its size some state misses an end, or its equation over the whole span. */
  shortfall: number = 0;

  constructor(
    readonly accuracy: number,
    /** The time at which each interval begins. */
    readonly times: readonly number[],
    private readonly isKept: boolean,
  ) {
    const [equation, integral, constraint, change, control] = [0, 1, 2, 3, 4].map(
      () => new Float64Array(times.length),
    );
    this.errors = { equation, integral, constraint, switch: change, control };
  }

  /** A miss that could not be computed is infinite. */
  note(flaw: Flaw, name: string, interval: number, miss: number, size: number): void {
    const share = miss === 0 ? 0 : Math.abs(miss / size);
    const error = Number.isNaN(share)
      ? Infinity
      : flaw === 'switch' || flaw === 'control'
        ? share ** 2
        : share;
    if (error > this.errors[flaw][interval]) this.errors[flaw][interval] = error;
    if (error > this.worst.error) this.worst = { flaw, name, interval, error };
  }

  get holds(): boolean {
    const { errors, isKept, accuracy, shortfall } = this;
    return (Object.keys(errors) as Flaw[]).every((flaw) => {
      const whenKept = isKept ? KEPT_MARGINS[flaw] * Math.min(accuracy, COARSEST_WIDENED) : 0;
      const allowed = Math.max(accuracy, whenKept, shortfall / CLEAR_SHORTFALL);
      return errors[flaw].every((error) => error <= allowed);
    });
  }
}

export interface MeshFinding {
  readonly status: Status;
  readonly message: string;
  readonly isGlobal: boolean;
}

/** What the search knows beside the tests. */
export interface Circumstances {
  /** The names of the rows that do not hold. */
  readonly violated: readonly string[];
  /** A time that the equations could not be followed past, from the starting values. */
  readonly blowUp?: number | undefined;
  /** A time at which a rate jumps, and which the solver's choices move. */
  readonly jump?: number | undefined;
  /** Why there was no finer mesh, as a sentence. */
  readonly limit?: string | undefined;
}

/** What a finding on the meshes says of the trajectories. A claim stands only if every test holds. */
export function decideTrajectories(
  { status, message, isGlobal }: MeshFinding,
  tests: readonly MeshTest[],
  { violated, blowUp, jump, limit }: Circumstances,
): MeshFinding {
  const cause =
    blowUp === undefined
      ? limit
      : `From the starting values, the equations blow up or become undefined near the time ${roughly(blowUp)}.`;
  const ending = (as: Status, ...sentences: (string | undefined)[]): MeshFinding => ({
    status: as,
    message: sentences.filter(Boolean).join(' '),
    isGlobal: false,
  });
  if (status !== 'optimal' && status !== 'infeasible' && status !== 'unbounded')
    return ending(status, message, cause);
  if (status === 'infeasible' && blowUp !== undefined)
    return ending('stalled', 'Found no path that meets the equations.', cause);
  if (jump !== undefined) {
    return ending(
      'stalled',
      `A rate or an integrand jumps near the time ${roughly(jump)}, and a mesh has no slope in when that happens.`,
      'Make it continuous, or end one trajectory there and begin another.',
    );
  }
  const failed = tests.find(({ holds }) => !holds);
  if (failed) return ending('stalled', describe(failed), cause);
  const count = tests.reduce((sum, { times }) => sum + times.length, 0);
  const mesh = `a mesh of ${count} interval${count === 1 ? '' : 's'}`;
  if (status === 'unbounded') return ending(status, message);
  // A proof on one mesh is none for the true path, so the claim stays local.
  if (status === 'infeasible') {
    const names = listSome([...new Set(violated)], (name) => JSON.stringify(name));
    return ending(
      status,
      `No small move reduces the violation of ${names}, on ${mesh} that resolves the equations.`,
      'Check the ends, the bounds and the duration, or try other starts.',
    );
  }
  const error = brief(Math.max(...tests.map(({ worst }) => worst.error)));
  return {
    status,
    message: `${message} Between the points of ${mesh}, the relative error is at most ${error}.`,
    isGlobal,
  };
}

function roughly(time: number): number {
  return Number(time.toPrecision(TIME_DIGITS));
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
  const figure =
    error < Infinity
      ? `has a relative error of ${brief(error)}, and the accuracy is ${brief(accuracy)}`
      : 'cannot be followed';
  return `Between the points of the mesh, near the time ${roughly(times[interval])}, ${subject} ${figure}.`;
}
