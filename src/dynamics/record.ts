import { OptionError } from '../errors.js';
import { isList, quote } from '../expression/checks.js';
import type { Signal } from '../model/trajectory-symbols.js';
import type { Start } from './guess.js';
import { shareAt } from './mesh.js';
import type { Course } from './path.js';
import { straightThrough } from './straight.js';
import { POINTS, STAGES } from './radau.js';
import type { Solution } from './solution.js';
import type { System } from './system.js';

/** A trajectory at the points of its last mesh, as plain data. `result.at` gives the values between them. */
export interface TrajectoryRecord {
  readonly times: readonly number[];
  /** By name, a value for each time. */
  readonly states: Readonly<Record<string, readonly number[]>>;
  readonly controls: Readonly<Record<string, readonly number[]>>;
}

/** @internal */
export function recordsOf(solution: Solution): TrajectoryRecord[] {
  return solution.system.phases.map((phase) => {
    const { mesh, span } = solution.paths[phase.position];
    const point = new Float64Array(phase.signals.length);
    const lists = phase.signals.map((): number[] => []);
    const times: number[] = [];
    mesh.forEach((interval, k) => {
      for (const place of k === 0 ? [0, ...POINTS] : POINTS) {
        solution.read(phase, k, place, point);
        lists.forEach((list, j) => list.push(point[j]));
        times.push(span.from + span.duration * shareAt(interval, place));
      }
    });
    const byName = (signals: readonly Signal[], first: number): Record<string, number[]> =>
      Object.fromEntries(signals.map(({ name }, j) => [name, lists[first + j]]));
    return {
      times,
      states: byName(phase.states, 0),
      controls: byName(phase.controls, phase.states.length),
    };
  });
}

/** @internal The courses and meshes of a warm start. What it does not name keeps its own start. */
export function readRecord(
  system: System,
  records: readonly TrajectoryRecord[] = [],
): Pick<Start, 'courses' | 'breaks'> {
  const courses = new Map<Signal, Course>();
  const breaks = system.phases.map(({ states, controls }, p) => {
    const record: TrajectoryRecord | undefined = records?.[p];
    if (!record) return undefined;
    const times = numbersOf(record.times, `trajectories[${p}].times`, record.times?.length);
    const shares = times.map((time) => (time - times[0]) / (times[times.length - 1] - times[0]));
    if (!shares.every((share, k) => share >= (shares[k - 1] ?? 0))) return undefined;
    for (const signal of [...states, ...controls]) {
      const lists = record[signal.role === 'state' ? 'states' : 'controls'] ?? {};
      if (!Object.hasOwn(lists, signal.name)) continue;
      courses.set(
        signal,
        straightThrough(
          shares,
          numbersOf(
            lists[signal.name],
            `trajectories[${p}], for ${quote(signal.name)},`,
            times.length,
          ),
        ),
      );
    }
    return shares.filter((_, k) => k % STAGES === 0);
  });
  return { courses, breaks };
}

function numbersOf(given: unknown, field: string, count: number): number[] {
  const numbers = isList(given) ? Array.from(given as ArrayLike<number>) : [];
  if (count > 0 && numbers.length === count && numbers.every(Number.isFinite)) return numbers;
  throw new OptionError(`warmStart.${field} must have a finite number for each time.`);
}
