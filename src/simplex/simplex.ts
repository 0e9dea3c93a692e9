import { DualSimplex, type Step } from './dual.js';
import type { Matrix } from './matrix.js';
import { primalStep } from './primal.js';
import { Tableau } from './tableau.js';

/** After this many exchanges, solving with them costs more than factorising again. */
const MOST_EXCHANGES = 40;
/** Solves from scratch take about one pivot for each variable, so one that takes this many is cycling. */
const PIVOTS_PER_VARIABLE = 3;
const SPARE_PIVOTS = 30;
/** Factors that fail this often in one solve are those of a hopeless basis. */
const MOST_REPAIRS = 3;

type Copied = Float64Array | Int32Array | Int8Array;

export type Outcome = Exclude<Step, 'moved'> | 'cutoff' | 'unfinished';

/**
 * The sparse simplex method, started from any guess of a basis. It need not be accurate or even
 * finish: whatever multipliers it leaves give a true bound.
 */
export class Simplex {
  readonly tableau: Tableau;
  readonly dual: DualSimplex;
  private readonly saved: readonly (readonly [live: Copied, copy: Copied])[];
  private readonly primalWeights: Float64Array;
  private isBounding: boolean = false;

  constructor(matrix: Matrix, capacity: number) {
    const tableau = (this.tableau = new Tableau(matrix, capacity));
    this.primalWeights = new Float64Array(capacity);
    this.dual = new DualSimplex(tableau);
    const { x, reducedCosts, sides, basis } = tableau;
    this.saved = [x, reducedCosts, sides, basis.heads, this.dual.weights].map((live) => [
      live,
      live.slice(),
    ]);
  }

  /** Call once the tableau holds a new problem and a guess of its sides, or only new bounds for a basis that is factorised. */
  start(isFactorised: boolean = false): void {
    if (isFactorised) this.tableau.placeAll();
    else this.tableau.factorise();
    this.isBounding = this.dual.start();
  }

  /** Seeks a feasible basis, unless the objective passes the cutoff first. Then `improve` is due. */
  reachFeasibility(cutoff: number): Generator<undefined, Outcome> {
    const { tableau, dual } = this;
    return this.iterate(
      () => (this.isBounding && tableau.objective > cutoff ? 'cutoff' : dual.step()),
      () => this.start(),
    );
  }

  /** From a feasible basis, minimises the costs that the tableau now holds. */
  improve(): Generator<undefined, Outcome> {
    const { tableau, primalWeights } = this;
    primalWeights.fill(1, 0, tableau.size);
    tableau.computeReducedCosts();
    return this.iterate(
      () => primalStep(tableau, primalWeights),
      () => this.refresh(),
    );
  }

  /** Works the basic solution out afresh, without the errors that pivots have gathered. */
  refresh(): void {
    const { tableau } = this;
    tableau.factorise();
    tableau.computeValues();
    tableau.computeReducedCosts();
  }

  /**
   * From an optimal basis, takes a few pivots with other bounds on one basic variable, lets `read`
   * look at where they lead, and goes back.
   */
  peek<Value>(
    j: number,
    [lower, upper]: readonly [number, number],
    { cutoff, pivots }: { readonly cutoff: number; readonly pivots: number },
    read: (outcome: Outcome) => Value,
  ): Value {
    const { tableau, dual, saved } = this;
    const { basis } = tableau;
    const before = { lower: tableau.lower[j], upper: tableau.upper[j], count: basis.exchanges };
    for (const [live, copy] of saved) copy.set(live);
    tableau.lower[j] = lower;
    tableau.upper[j] = upper;
    let step: Step | Outcome = 'moved';
    for (let taken = 0; step === 'moved'; taken++) {
      step = tableau.objective > cutoff ? 'cutoff' : taken < pivots ? dual.step() : 'unfinished';
    }
    const value = read(step);
    for (const [live, copy] of saved) live.set(copy);
    tableau.lower[j] = before.lower;
    tableau.upper[j] = before.upper;
    basis.forget(before.count);
    return value;
  }

  private *iterate(
    step: () => Step | 'cutoff',
    refresh: () => void,
  ): Generator<undefined, Outcome> {
    const { tableau } = this;
    let repairs = 0;
    for (let left = PIVOTS_PER_VARIABLE * tableau.size + SPARE_PIVOTS; left > 0; left--) {
      const outcome = step();
      if (outcome === 'unsound' ? ++repairs > MOST_REPAIRS : outcome !== 'moved')
        return outcome as Outcome;
      if (outcome === 'moved' && tableau.basis.exchanges < MOST_EXCHANGES) continue;
      refresh();
      yield;
    }
    return 'unfinished';
  }
}
