import type { Evaluation } from '../../problem/evaluation.js';
import { NO_BOUND, type Problem } from '../../problem/problem.js';
import { copy, maximumNorm } from '../../problem/vectors.js';
import type { Scaling } from '../../transform/scaling.js';
import type { Ray } from '../../verdict/proposal.js';
import { improvesAlong, isWayOut } from '../../verdict/unboundedness.js';
import { floats } from '../../wasm/arena.js';
import { FAR, recessionDirections } from './linear-programs.js';

/** With more, a look costs as much as a solve, so it waits until the iterates are further out. */
const FEW_VARIABLES = 200;

/** Looks for a way along which the objective falls without limit. That does not show that the model is feasible. */
export class Divergence {
  readonly start: Float64Array;
  private startObjective: number = NaN;
  /** How many units from the start the iterates have to be for the next look. */
  private nextDistance: number = FAR;

  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
  ) {
    this.start = floats(problem.variableCount);
  }

  begin({ x, objective }: Evaluation): void {
    copy(this.start, x);
    this.startObjective = objective;
    this.nextDistance = x.length <= FEW_VARIABLES ? FAR : FAR ** 2;
  }

  /** Call after each outer iteration. It looks only when the iterates have run off. */
  watch(at: Evaluation): Ray | undefined {
    const { problem, start, startObjective } = this;
    const { x, objective, gradient } = at;
    const gain = problem.sense * (startObjective - objective);
    if (!(gain > 0)) return undefined;
    const distance = this.distanceTo(x);
    const isFurther = distance >= this.nextDistance;
    if (isFurther) this.nextDistance = FAR * distance;
    const ray = isFurther ? this.findRay(at) : undefined;
    if (ray || Math.max(gain, maximumNorm(x)) < NO_BOUND) return ray;
    // A steep objective such as −exp x is huge long before x is. This ray goes on in the variables that have helped it.
    const direction = x.map((value, j) =>
      problem.sense * gradient[j] * (value - start[j]) <= 0 ? value - start[j] : 0,
    );
    const onward = { origin: x.slice(), direction };
    return this.leadsOut(onward) ? onward : undefined;
  }

  /** The ray begins at the start, where rounding is least. It is no evidence until it holds from a feasible point. */
  findRay(at: Evaluation): Ray | undefined {
    const { problem, scaling } = this;
    const origin = this.start.slice();
    for (const direction of recessionDirections(problem, at, origin, scaling)) {
      if (improvesAlong(problem, { origin, direction }, scaling)) return { origin, direction };
    }
    return undefined;
  }

  leadsOut(ray: Ray): boolean {
    return isWayOut(this.problem, ray, this.startObjective, this.scaling);
  }

  isFar(x: Float64Array): boolean {
    return this.distanceTo(x) >= FAR;
  }

  private distanceTo(x: Float64Array): number {
    const { start, scaling } = this;
    let largest = 0;
    // @wasm
    for (let j = 0; j < x.length; j++)
      largest = Math.max(largest, Math.abs(x[j] - start[j]) / scaling.variables[j]);
    return largest;
  }
}
