import { excess, maximumNorm } from '../problem/vectors.js';
import { MeshTest, sizeOfState, SMALLEST_SHARE, type Flaw } from '../verdict/between-points.js';
import { ACCUMULATED_ROUNDING } from '../verdict/tolerances.js';
import { HALF_PLACES, type Integrator, type Stages } from './integrator.js';
import type { Path } from './path.js';
import { NODES, STAGES, WEIGHTS } from './radau.js';
import { roughnessOf } from './roughness.js';
import type { Solution } from './solution.js';
import type { Phase } from './system.js';

/** A function's slopes are read from moves of this share of each signal's size. */
const PROBE = 1e-3;

export interface Inspected {
  readonly solution: Solution;
  /** The constraints that are switched off. */
  readonly off: readonly number[];
  /** For each state and control, the size that was expected before the first solve, and the one used in the last. */
  readonly expected: readonly number[];
  readonly units: readonly number[];
  /** Of a path that is not feasible, only the mesh can be judged. */
  readonly isFeasible: boolean;
  /** Whether the mesh is that of a warm start. */
  readonly isKept?: boolean;
}

/** Flies each interval's controls from its start with shorter steps, and hands what differs to the verdict's test. */
export function* inspect(
  integrator: Integrator,
  inspected: Inspected,
): Generator<undefined, MeshTest> {
  const inspection = new Inspection(integrator, inspected);
  for (let k = 0; k < inspection.test.times.length; k++) {
    inspection.visit(k);
    yield;
  }
  return inspection.finish();
}

/** What is known of an integral so far. Its errors are noted once its size is. */
interface Tally {
  readonly name: string;
  size: number;
  readonly misses: [flaw: Flaw, name: string, interval: number, miss: number][];
}

class Inspection {
  readonly test: MeshTest;
  private readonly phase: Phase;
  private readonly path: Path;
  private readonly sizes: number[];
  private readonly whole: Stages;
  private readonly halves: readonly Stages[];
  private readonly probe: Float64Array;
  private readonly tolerances: Float64Array;
  private readonly misses: Float64Array;
  /** For each state, what its equation leaves unexplained so far, as a share of its size. */
  private readonly gaps: Float64Array;
  /** For each function, its value in the middle of the interval, and by how much the probes change it. */
  private readonly middle: Float64Array;
  private readonly reach: Float64Array;
  private readonly tallies: Tally[];
  /** Of each output, its extremes so far and its miss in each interval. */
  private readonly outputs: { name: string; ends: number[]; misses: number[] }[];

  constructor(
    private readonly integrator: Integrator,
    private readonly inspected: Inspected,
  ) {
    const { equations } = integrator;
    const { solution, off, expected, units } = inspected;
    const { position, trajectory, states, integrals } = (this.phase = equations.phase);
    const { mesh, span, extremes } = (this.path = solution.paths[position]);
    this.test = new MeshTest(
      trajectory.accuracy,
      mesh.map(({ from }) => span.from + from * span.duration),
      inspected.isKept === true,
    );
    this.sizes = extremes.map((ends, j) =>
      j < states.length ? sizeOfState(ends, expected[j], trajectory.accuracy) : units[j],
    );
    this.probe = equations.load(solution, off);
    [this.whole, ...this.halves] = [0, 1, 2].map(() => integrator.stages(this.probe));
    [this.tolerances, this.misses, this.gaps] = [0, 1, 2].map(
      () => new Float64Array(states.length),
    );
    [this.middle, this.reach] = [0, 1].map(() => new Float64Array(equations.values.length));
    this.tallies = integrals.map(({ name }) => ({ name, size: 0, misses: [] }));
    this.outputs = Array.from(trajectory.outputs.keys(), (name) => ({
      name,
      ends: [Infinity, -Infinity],
      misses: [],
    }));
  }

  visit(k: number): void {
    const { path, whole, integrator, phase } = this;
    whole.forEach((stage, i) => path.read(k, NODES[i], stage));
    integrator.setTimes(whole, path.mesh[k], path.span);
    this.followStates(k);
    if (phase.controls.length + this.middle.length > phase.states.length)
      this.weighControls(k, this.takeProbes(k));
    this.checkFunctions(k);
  }

  finish(): MeshTest {
    for (const { size, misses } of this.tallies)
      for (const miss of misses) this.test.note(...miss, size);
    for (const { name, ends, misses } of this.outputs) {
      misses.forEach((miss, k) =>
        this.test.note('equation', name, k, miss, sizeOfState(ends, 0, this.test.accuracy)),
      );
    }
    const { solution, isFeasible } = this.inspected;
    const ofEnds = this.phase.states.flatMap(({ initial, final }, j) =>
      [initial, final].map((end, side) =>
        end && !isFeasible
          ? Math.abs(solution.value(end) - (this.path.states[j].at(-side) as number)) /
            this.sizes[j]
          : 0,
      ),
    );
    this.test.shortfall = Math.min(1, Math.max(maximumNorm(this.gaps), ...ofEnds));
    return this.test;
  }

  private lengthOf(k: number): number {
    const { mesh, span } = this.path;
    return (mesh[k].to - mesh[k].from) * span.duration;
  }

  private followStates(k: number): void {
    const { path, whole, halves, integrator, phase, sizes, tolerances, misses, test } = this;
    const { states, trajectory } = phase;
    const local = states.map((_, j) => {
      const value = Math.max(Math.abs(whole[0][j]), Math.abs(whole[STAGES][j]));
      return Math.min(sizes[j], Math.max(value, SMALLEST_SHARE * sizes[j]));
    });
    for (let j = 0; j < states.length; j++) tolerances[j] = test.accuracy * local[j];
    const drive = (place: number, point: Float64Array): void => path.readControls(k, place, point);
    const isDone =
      (this.inspected.isFeasible || integrator.step(whole, this.lengthOf(k), tolerances)) &&
      integrator.compare(whole, halves, path.mesh[k], path.span, drive, tolerances, misses);
    states.forEach(({ name }, j) => {
      if (isDone) this.gaps[j] += (whole[STAGES][j] - path.states[j][(k + 1) * STAGES]) / sizes[j];
      test.note(
        'equation',
        name,
        k,
        isDone ? misses[j] : Infinity,
        trajectory.isRelative ? local[j] : sizes[j],
      );
      // A state that grows from a seed carries its relative error along.
      const [first, last] = [whole[0][j], whole[STAGES][j]];
      if (isDone && last / first > 1)
        test.note('equation', name, k, halves[1][STAGES][j] - last, local[j]);
    });
  }

  /** Moves each signal a little in the middle of the interval. Returns how fast each state pulls itself back. */
  private takeProbes(k: number): number[] {
    const { probe, middle, reach, sizes, path } = this;
    const { equations } = this.integrator;
    path.read(k, 0.5, probe);
    equations.setTime(probe, this.test.times[k] + this.lengthOf(k) / 2);
    middle.set(equations.evaluate(probe));
    reach.fill(0);
    return sizes.map((size, j) => {
      const changes = this.changesBy(j, PROBE * size);
      for (let r = 0; r < reach.length; r++) reach[r] += changes[r];
      return changes[j] / (PROBE * size);
    });
  }

  /** How much each function changes when one signal moves, away from the nearer of its bounds. */
  private changesBy(j: number, move: number): Float64Array {
    const { probe, middle } = this;
    const { equations } = this.integrator;
    const { lower, upper } = equations.problem;
    const value = probe[j];
    probe[j] += upper[j] - value >= value - lower[j] ? move : -move;
    const changes = equations.evaluate(probe);
    probe[j] = value;
    for (let r = 0; r < changes.length; r++) changes[r] = Math.abs(changes[r] - middle[r]) || 0;
    return changes;
  }

  /** What the roughness of each control could do to the states and the integrals over this interval. */
  private weighControls(k: number, stiffness: readonly number[]): void {
    const { phase, sizes, tallies, test } = this;
    const [count, length] = [phase.states.length, this.lengthOf(k)];
    phase.controls.forEach(({ name }, c) => {
      const { size, isSwitch } = roughnessOf(this.path, c, k);
      const [changes, flaw] = [
        this.changesBy(count + c, size),
        isSwitch ? 'switch' : 'control',
      ] as const;
      for (let j = 0; j < count; j++)
        test.note(flaw, name, k, (length * changes[j]) / (1 + length * stiffness[j]), sizes[j]);
      tallies.forEach(({ misses }, r) => misses.push([flaw, name, k, length * changes[count + r]]));
    });
  }

  /** Compares the integrals with those over the two halves, and looks for a limit that is passed. */
  private checkFunctions(k: number): void {
    const { phase, path, whole, halves, probe, tallies, reach, sizes, test } = this;
    const { equations } = this.integrator;
    const { problem } = equations;
    const [count, length] = [phase.states.length, this.lengthOf(k)];
    const sums = tallies.map(() => 0);
    const { isFeasible } = this.inspected;
    const addUp = (values: Float64Array, weight: number): void => {
      for (let r = 0; r < sums.length; r++) sums[r] += weight * values[count + r];
    };
    for (let i = 0; i < STAGES && tallies.length > 0; i++)
      addUp(equations.evaluate(whole[i + 1]), length * WEIGHTS[i]);
    tallies.forEach((tally, r) => (tally.size += Math.abs(sums[r]) + length * reach[count + r]));
    halves.forEach((stages, half) => {
      for (let i = 1; i <= STAGES; i++) {
        const place = HALF_PLACES[half][i];
        path.read(k, place, probe);
        for (let j = 0; j < count && isFeasible; j++) {
          test.note(
            'constraint',
            phase.states[j].name,
            k,
            excess(probe[j], problem.lower[j], problem.upper[j]),
            sizes[j],
          );
        }
        if (reach.length === count) continue;
        equations.setTime(probe, path.timeAt(k, place));
        const values = equations.evaluate(probe);
        addUp(values, (-length * WEIGHTS[i - 1]) / 2);
        if (!isFeasible) continue;
        for (let r = values.length - phase.rows.length; r < values.length; r++) {
          const miss = excess(values[r], problem.constraintLower[r], problem.constraintUpper[r]);
          const size =
            reach[r] / PROBE + (ACCUMULATED_ROUNDING * Math.abs(values[r])) / test.accuracy;
          if (miss !== 0) test.note('constraint', problem.constraintName(r), k, miss, size);
        }
        if (this.outputs.length > 0) this.compareOutputs(k, values.slice(), stages[i]);
      }
    });
    tallies.forEach(({ name, misses }, r) => misses.push(['integral', name, k, sums[r]]));
  }

  /** An output may magnify a state's error, as a logarithm or a small divisor does. */
  private compareOutputs(k: number, reported: Float64Array, flown: Float64Array): void {
    const values = this.integrator.equations.evaluate(flown);
    this.outputs.forEach(({ ends, misses }, o) => {
      const r = this.phase.states.length + this.tallies.length + o;
      // Where it is undefined, no row reads it.
      if (!Number.isFinite(values[r] + reported[r])) return;
      misses[k] = Math.max(misses[k] ?? 0, Math.abs(values[r] - reported[r]));
      [ends[0], ends[1]] = [Math.min(ends[0], reported[r]), Math.max(ends[1], reported[r])];
    });
  }
}
