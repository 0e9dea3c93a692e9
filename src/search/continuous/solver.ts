import type { CompiledProblem } from '../../compile/compile.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { takesTransformedProblems } from '../../local/method.js';
import type { Snapshot } from '../../model/snapshot.js';
import type { Problem } from '../../problem/problem.js';
import { Epigraph } from '../../transform/kinks/epigraph.js';
import { Attempt } from '../kinks/attempt.js';
import { solveNonsmooth } from '../kinks/nonsmooth-solve.js';
import { SmoothForms } from '../kinks/smooth-forms.js';
import type { LocalSolution } from '../solution.js';
import type { Journal } from './journal.js';
import { SmoothSolver } from './smooth-solver.js';

/** Solves a model locally, kinks and all, with no regard to integrality. Every search is built on it. */
export class ContinuousSolver {
  private readonly plain: SmoothForms;
  private rewritten: { epigraph: Epigraph; forms: SmoothForms } | undefined;
  /** The snapshot for which `rewritten` was chosen, and the kinks that its constraints had. */
  private loaded: Snapshot | undefined;
  private kinks: CompiledProblem['kinks'] | undefined;

  constructor(readonly problem: CompiledProblem) {
    this.plain = new SmoothForms(new SmoothSolver(problem));
  }

  *solve(journal: Journal, start: StartingPoint): Generator<undefined, LocalSolution> {
    const { problem, plain } = this;
    if (!takesTransformedProblems(journal.settings.method) || problem.kinks.length === 0)
      return yield* plain.base.solve(journal, start);
    this.rewriteKinks();
    if (!this.rewritten) return yield* solveKinked(plain, journal, start);
    const { epigraph, forms } = this.rewritten;
    const { state } = start;
    const multipliers = Array.from(start.multipliers).concat(state?.addedMultipliers ?? []);
    const fits = multipliers.length === epigraph.problem.constraintCount;
    const inner = epigraph.forward({
      x: start.x,
      multipliers: fits ? multipliers : start.multipliers,
    });
    const found = yield* solveKinked(forms, journal, { ...inner, state: fits ? state : undefined });
    const addedMultipliers = found.multipliers.slice(problem.constraintCount);
    return { ...plain.base.verdict.confirm(found), state: { ...found.state, addedMultipliers } };
  }

  /** The same within other bounds, which may fix the integer variables. */
  *solveWithin(
    { lower, upper }: Pick<Problem, 'lower' | 'upper'>,
    journal: Journal,
    start: StartingPoint,
  ): Generator<undefined, LocalSolution> {
    const { problem } = this;
    const { snapshot } = problem;
    problem.load({ ...snapshot, lower, upper, integers: [] });
    const solution = yield* this.solve(journal, start);
    problem.load(snapshot);
    return solution;
  }

  /** Compiles again only if the numbers allow other corners to be rewritten than the last did. */
  private rewriteKinks(): void {
    const { problem } = this;
    const { snapshot, kinks } = problem;
    if (snapshot === this.loaded) return;
    if (kinks !== this.kinks) this.plain.forget();
    const isCurrent = kinks === this.kinks && this.rewritten?.epigraph.load(snapshot);
    [this.loaded, this.kinks] = [snapshot, kinks];
    if (isCurrent) return;
    const epigraph = Epigraph.of(problem);
    this.rewritten = epigraph && {
      epigraph,
      forms: new SmoothForms(new SmoothSolver(epigraph.problem)),
    };
  }
}

function solveKinked(
  forms: SmoothForms,
  journal: Journal,
  start: StartingPoint,
): Generator<undefined, LocalSolution> {
  return forms.base.problem.kinks.length > 0
    ? solveNonsmooth(new Attempt(forms, journal, start))
    : forms.base.solve(journal, start);
}
