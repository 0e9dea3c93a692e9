import type { CompiledProblem } from '../../compile/compile.js';
import type { Clock } from '../../local/clock.js';
import type { LocalSolution } from '../../local/local-solution.js';
import type { StartingPoint } from '../../local/local-solve.js';
import type { Settings } from '../../local/run.js';
import type { Snapshot } from '../../model/snapshot.js';
import { Epigraph } from '../../transform/kinks/epigraph.js';
import { multistart } from '../multistart/multistart.js';
import type { RecordedSolution } from '../solution.js';
import { Attempt } from './attempt.js';
import { Formulation } from './formulation.js';
import { Journal } from '../continuous/journal.js';
import { pressedCorners } from './pressure.js';
import { RoughForms } from './rough-forms.js';
import { solveRough } from './rough-solve.js';
import { withTrueValues } from './true-values.js';

/** A model with kinks. Those pressed from their convex side are rewritten, and the rest are *rough*. */
export class KinkedModel {
  private snapshot!: Snapshot;
  private epigraph: Epigraph | undefined;
  private forms: RoughForms | undefined;

  constructor(private readonly problem: CompiledProblem) {}

  /** Compiles again only if these numbers press on other corners than the last did. */
  load(snapshot: Snapshot): void {
    const { problem } = this;
    this.snapshot = snapshot;
    const corners = pressedCorners(problem, snapshot);
    if (String(corners) !== String(this.epigraph?.corners ?? [])) {
      this.epigraph = corners.length > 0 ? new Epigraph(problem, corners) : undefined;
      this.forms = undefined;
    }
    const extended = this.epigraph?.extend(snapshot);
    if (this.forms) this.forms.plain.load(extended ?? snapshot);
    else {
      const plain = extended ? new Formulation(extended) : new Formulation(snapshot, problem);
      this.forms = new RoughForms(plain);
    }
  }

  *search(
    first: StartingPoint,
    settings: Settings,
    clock: Clock,
  ): Generator<undefined, RecordedSolution> {
    const { starts, seed } = settings;
    const journal = new Journal(this.problem, settings, clock);
    const solution = yield* starts === undefined
      ? this.solveFrom(first, journal)
      : multistart(this.problem, { starts, seed }, first, (from) => this.solveFrom(from, journal));
    return { ...solution, innerIterations: journal.steps, history: journal.history };
  }

  private *solveFrom(start: StartingPoint, journal: Journal): Generator<undefined, LocalSolution> {
    const { problem, epigraph } = this;
    const forms = this.forms as RoughForms;
    const inner = epigraph ? this.extend(start, epigraph, forms.plain) : start;
    const found = yield* forms.plain.problem.kinks.length > 0
      ? solveRough(new Attempt(forms, journal, inner))
      : forms.plain.solve(journal, inner);
    if (!epigraph) return found;
    const addedMultipliers = found.multipliers.slice(problem.constraintCount);
    return { ...withTrueValues(problem, found), state: { ...found.state, addedMultipliers } };
  }

  private extend(start: StartingPoint, epigraph: Epigraph, plain: Formulation): StartingPoint {
    const { x, state } = start;
    const multipliers = Array.from(start.multipliers).concat(state?.addedMultipliers ?? []);
    const fits = multipliers.length === plain.problem.constraintCount;
    return {
      x: Array.from(x).concat(epigraph.valuesAt(this.snapshot, x)),
      multipliers: fits ? multipliers : start.multipliers,
      state: fits ? state : undefined,
    };
  }
}
