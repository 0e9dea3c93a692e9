import { compile, type CompiledProblem } from '../../compile/compile.js';
import { sum } from '../../expression/reductions.js';
import { Datum } from '../../expression/rows.js';
import { variableScales } from '../../external/measure.js';
import type { BoxedProblem } from '../../external/problem.js';
import { withoutOffRows } from '../../model/snapshot.js';
import { Evaluation } from '../../problem/evaluation.js';
import { join } from '../../problem/vectors.js';
import { Feasibility } from '../../verdict/feasibility.js';
import type { Finding } from '../../verdict/proposal.js';
import type { Journal } from '../continuous/journal.js';
import { ContinuousSolver } from '../continuous/solver.js';
import { innerJournal } from './subproblem.js';

/** Finds the nearest point that meets the constraints which read no black box. That costs no call. */
export class Projection {
  private readonly problem: CompiledProblem;
  private readonly solver: ContinuousSolver;
  private readonly feasibility: Feasibility;

  constructor(
    private readonly boxed: BoxedProblem,
    boxRows: readonly number[],
  ) {
    const { snapshot } = boxed;
    const { definition } = withoutOffRows({ ...snapshot, off: [...snapshot.off, ...boxRows] });
    const [first, n] = [snapshot.parameters.length, boxed.variableCount];
    const distances = definition.variables.map((variable, j) => {
      const [target, weight] = [j, n + j].map((k) => new Datum(variable.owner, first + k, '', 0));
      return weight.mul(variable.sub(target).pow(2));
    });
    this.problem = compile({
      ...snapshot,
      definition: { ...definition, objective: sum(distances), sense: 'minimize' },
      parameters: join(snapshot.parameters, new Float64Array(2 * n)),
      off: [],
      integers: [],
    });
    this.solver = new ContinuousSolver(this.problem);
    this.feasibility = new Feasibility(this.problem);
  }

  /** Absent if x meets them already. */
  *of(x: Float64Array, journal: Journal): Generator<undefined, Finding | undefined> {
    const { problem } = this;
    const { snapshot } = this.boxed;
    const weights = variableScales(snapshot, x).map((scale) => scale ** -2);
    const parameters = join(join(snapshot.parameters, x), weights);
    problem.load({
      ...snapshot,
      definition: problem.definition,
      parameters,
      off: [],
      integers: [],
    });
    const at = new Evaluation(problem, x);
    if (at.compute() && this.feasibility.holds(at, undefined)) return undefined;
    const quiet = innerJournal(problem, journal);
    const found = yield* this.solver.solve(quiet, { x, multipliers: problem.startMultipliers });
    journal.steps += quiet.steps;
    return found;
  }
}
