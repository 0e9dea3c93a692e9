import { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { copy, isSame, toArray } from '../problem/vectors.js';
import type { Vocabulary } from '../vocabulary.js';
import { floats } from '../wasm/arena.js';
import { Feasibility } from './feasibility.js';
import { isContradiction, isLeastViolation } from './infeasibility.js';
import { gaussNewtonStep } from './least-squares.js';
import { explain } from './messages.js';
import type { Finding, Infeasibility, Proposal, Units } from './proposal.js';
import { Residuals } from './residuals.js';
import { Stationarity } from './stationarity.js';
import type { Status } from './status.js';
import { farPoint, isWayOut } from './unboundedness.js';

/** Gives a point its status, from the problem's own functions. It takes nothing on trust from the search. */
export class Verdict {
  readonly feasibility: Feasibility;
  private readonly stationarity: Stationarity;
  private readonly residuals: Residuals;
  private readonly at: Evaluation;
  private readonly multipliers: Float64Array;
  /** Whether `at.x` and `multipliers` have just passed `isOptimal`, which spares `decide` a second test. */
  private isConfirmed: boolean = false;

  /** The `integers` have to be whole, and count as fixed. */
  constructor(
    private readonly problem: Problem,
    private readonly integers: readonly number[] = [],
  ) {
    this.feasibility = new Feasibility(problem, integers);
    this.stationarity = new Stationarity(problem);
    this.residuals = new Residuals(problem);
    this.at = new Evaluation(problem);
    this.multipliers = floats(problem.constraintCount);
  }

  /** Room for one point, which a solver may borrow between tests. */
  get scratch(): Evaluation {
    this.isConfirmed = false;
    return this.at;
  }

  /** The test for a local optimum. A solver may ask for it as it goes, so as not to stop too soon. */
  isOptimal(at: Evaluation, multipliers: Float64Array, units: Units): boolean {
    copy(this.at.x, at.x);
    copy(this.multipliers, multipliers);
    return (this.isConfirmed =
      this.feasibility.holds(at, units) &&
      this.stationarity.holds(at, multipliers, units) &&
      this.isLeastSquares(at, multipliers));
  }

  decide(proposal: Proposal, vocabulary?: Vocabulary): Finding {
    const { at, multipliers, residuals, stationarity } = this;
    const { units } = proposal;
    const [x, given] = [Float64Array.from(proposal.x), Float64Array.from(proposal.multipliers)];
    const isKnown = this.isConfirmed && isSame(x, at.x) && isSame(given, multipliers);
    this.evaluate(x);
    copy(multipliers, given);
    const isOptimal =
      proposal.stop === 'converged' && (isKnown || this.isOptimal(at, multipliers, units));
    const holds = isOptimal || this.feasibility.holds(at, units);
    const status = isOptimal ? 'optimal' : this.statusOfFailure(proposal, holds, units);
    const isFeasible = holds && status !== 'infeasible';
    this.isConfirmed = false;
    if (!isOptimal) stationarity.load(at, multipliers);
    residuals.measure(at, multipliers, this.integers);
    const isProved = status === 'infeasible' && proposal.infeasibility?.weights !== undefined;
    const figures = { at, residuals, isFeasible, isProved };
    return {
      status,
      message: explain(status, this.problem, figures, proposal.cause, vocabulary),
      isFeasible,
      violated: isFeasible ? [] : this.feasibility.violatedRows(at, units),
      objective: at.objective,
      x: toArray(at.x),
      multipliers: toArray(multipliers),
      boundMultipliers: stationarity.boundMultipliers(at.x, units),
      kkt: residuals.kkt,
      violation: residuals.violation,
      violationsGain: residuals.violationsWorth * Math.max(1, Math.abs(at.objective)),
      units,
      isProved,
      ray: status === 'unbounded' && proposal.ray ? { ...proposal.ray, feasible: x } : undefined,
    };
  }

  /**
   * Takes over what was found for a smooth model that extends this one, and whose stationarity stands for
   * a subgradient's. The point has to be feasible here too, and a ray has to lead out here too.
   */
  confirm(found: Finding): Finding {
    const { variableCount: n, constraintCount: m } = this.problem;
    const head = (values: ArrayLike<number>): number[] => Array.from(values).slice(0, n);
    const { variables, rows, objective } = found.units;
    const own = this.decide({
      stop: 'stalled',
      x: head(found.ray?.feasible ?? found.x),
      multipliers: found.multipliers.slice(0, m),
      units: { variables: variables.subarray(0, n), rows: rows.subarray(0, m), objective },
      ray: found.ray && { origin: head(found.ray.origin), direction: head(found.ray.direction) },
    });
    const { status, message, kkt, isProved } = found;
    const isRefuted =
      status === 'unbounded' ||
      (status === 'optimal' && !own.isFeasible) ||
      (status === 'infeasible' && own.isFeasible && !isProved);
    return {
      ...own,
      ...(!isRefuted && { status, message, isProved }),
      kkt,
      boundMultipliers: head(found.boundMultipliers),
    };
  }

  /** Leaves `at` on the point to report: the proposal's, or that of the evidence. */
  private statusOfFailure(proposal: Proposal, isFeasible: boolean, units: Units): Status {
    const { stop, x, ray, infeasibility } = proposal;
    const seemsFeasible = this.feasibility.violatedRows(this.at, units).length === 0;
    if (ray && isFeasible && isWayOut(this.problem, ray, this.at.objective, units)) {
      this.evaluate(farPoint(this.problem, ray, units));
      return 'unbounded';
    }
    const isInfeasible = infeasibility && this.isInfeasible(infeasibility, isFeasible);
    // Beside a contradiction, a best point that seems feasible has drifted to where rounding hides its violation.
    if (infeasibility && !(isInfeasible && seemsFeasible)) this.evaluate(x);
    if (isInfeasible) return 'infeasible';
    return stop === 'converged' || stop === 'blocked' || stop === 'diverged' ? 'stalled' : stop;
  }

  private isInfeasible({ x, units, weights }: Infeasibility, isBestFeasible: boolean): boolean {
    const { problem, at } = this;
    this.evaluate(x);
    if (weights) return isContradiction(problem, at, weights, units);
    return (
      !isBestFeasible &&
      this.feasibility.isClearlyViolated(at, units) &&
      isLeastViolation(problem, at, units, this.feasibility.violatedRows(at, units))
    );
  }

  /**
   * Slopes that vanish to rounding do not show the minimum of an ill-conditioned sum of squares, such as
   * a parabola fitted to times near a million. A Gauss–Newton step does. Variables that an active row holds stay.
   */
  private isLeastSquares({ x, jacobian }: Evaluation, multipliers: Float64Array): boolean {
    const { structure, variableCount } = this.problem;
    if (!structure.hasSquares()) return true;
    const forces = new Float64Array(variableCount);
    jacobian.columnSizes(multipliers, forces);
    const squares = forces.includes(0) ? structure.sumOfSquares() : undefined;
    const step = squares && gaussNewtonStep(squares, x, (j) => forces[j] > 0);
    return !step || (step.isResolved && !(step.isDescent && this.meetsRows(step.x)));
  }

  private meetsRows(x: Float64Array): boolean {
    const other = new Evaluation(this.problem, x);
    return (
      other.computeValues() &&
      other.computeDerivatives() &&
      this.feasibility.holds(other, undefined)
    );
  }

  private evaluate(x: ArrayLike<number>): void {
    this.at.x.set(x);
    this.at.compute();
  }
}
