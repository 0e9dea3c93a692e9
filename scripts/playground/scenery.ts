import type { Problem, Result } from 'sharpopt';
import type { Frame, Profile, Range } from '../../src/report/data.js';
import { frameAround, pathOf, widen } from '../../src/report/frame.js';
import { sampleLandscape } from '../../src/report/landscape.js';
import { outlinesOf } from '../../src/report/page/outlines.js';
import { profilesOf } from '../../src/report/profiles.js';
import { trajectoriesOf } from '../../src/report/trajectories.js';
import type { Scene } from './messages.js';

/** Coarse enough to redraw while a slider moves. */
const CELLS = 72;
/** Room around the first solution for it to move in, and between a solution and the edge. */
const ROOM = 0.12;
const EDGE = 0.05;
/** More would push each other off the screen. */
const MOST_PROFILES = 4;

/** Composes one model's pictures. Its axes only ever grow, so that what moves is the solution. */
export class Scenery {
  private frame: Frame | undefined;
  private readonly ranges: Range[] = [];

  compose(problem: Problem, result: Result, isWarm: boolean): Scene {
    if (problem.variableCount === 2 && !result.trajectories)
      return this.landscape(problem, result, isWarm);
    return { profiles: this.profiles(problem, result) };
  }

  private landscape(problem: Problem, result: Result, isWarm: boolean): Scene {
    const path = pathOf(problem.start, result);
    const { x, y } = frameAround([path]);
    const [endX, endY] = path.points.at(-1) ?? [0, 0];
    this.frame = this.frame
      ? { x: keepInView(this.frame.x, endX), y: keepInView(this.frame.y, endY) }
      : { x: widen(x, ROOM), y: widen(y, ROOM) };
    return {
      outlines: outlinesOf(sampleLandscape(problem, this.frame, CELLS)),
      // A warm start's few steps would only flicker around the star.
      path: isWarm ? { ...path, points: path.points.slice(-1) } : path,
    };
  }

  private profiles(problem: Problem, result: Result): Profile[] {
    const { variableCount, lower, upper } = problem;
    const variableName = (j: number): string => `Variables[${problem.variableName(j)}]`;
    const integers = new Set(result.origin.snapshot.integers);
    const indexed = [...trajectoriesOf([result]), ...profilesOf(problem, [result], integers)];
    const profiles =
      indexed.length > 0
        ? indexed
        : profilesOf({ variableCount, lower, upper, variableName }, [result]);
    return profiles.slice(0, MOST_PROFILES).map((profile, k) => {
      if (profile.kind === 'roster') return profile;
      this.ranges[k] = union(this.ranges[k] ?? profile.range, profile.range);
      return { ...profile, range: this.ranges[k] };
    });
  }
}

function keepInView(range: Range, value: number): Range {
  const margin = EDGE * (range[1] - range[0]);
  return union(range, [value - margin, value + margin]);
}

function union(first: Range, second: Range): Range {
  return [Math.min(first[0], second[0]), Math.max(first[1], second[1])];
}
