import { FEASIBILITY, Side, SMALLEST_PIVOT, type Tableau } from './tableau.js';

/** Reduced costs are moved off 0 by about this much, so that ties do not stall the method. */
const PERTURBATION = 1e-7;
/** How far a reduced cost may pass 0 for the sake of a larger pivot. */
const DUAL_SLACK = 2e-8;
/** Passing more bounds is not worth a pivot this much smaller than one already in hand. */
const SHRUNKEN_PIVOT = 1e-3;
/** An excess that no pivot can remove is only rounding up to this size, so the bound gives way. */
const FORGIVEN = 1e-7;
/** Spreads the perturbations evenly, and the same way in every run. */
const GOLDEN = 0.618033988749895;

export type Step = 'moved' | 'optimal' | 'infeasible' | 'unbounded' | 'unsound';

/** The dual simplex method, with Devex weights and a ratio test that passes bounds. */
export class DualSimplex {
  /** After `infeasible`: the sign with which the tableau's inverse row proves it. */
  raySign: number = 0;
  /** By variable, so that they outlast a factorisation. */
  readonly weights: Float64Array;
  /** The first candidates, which go to their other bound. */
  private flipCount: number = 0;

  constructor(private readonly tableau: Tableau) {
    this.weights = new Float64Array(tableau.capacity);
  }

  /**
   * Gives every reduced cost its right sign, by going to the other bound or else by pretending
   * another cost. Returns whether the objective is still a bound on the true one.
   */
  start(): boolean {
    const { tableau } = this;
    const { sides, reducedCosts, lower, upper, size } = tableau;
    let isTrue = true;
    tableau.computeReducedCosts();
    for (let j = 0; j < size; j++) {
      if (sides[j] === Side.Basic) continue;
      const wrong = sides[j] === Side.Free ? Math.abs(reducedCosts[j]) : sides[j] * reducedCosts[j];
      if (wrong > PERTURBATION && upper[j] - lower[j] < Infinity) tableau.place(j, -sides[j]);
      else if (wrong > 0) {
        isTrue &&= wrong <= PERTURBATION;
        reducedCosts[j] = 0;
      }
      if (sides[j] === Side.Free) continue;
      const spread = j * GOLDEN;
      reducedCosts[j] -= sides[j] * PERTURBATION * (1 + spread - Math.floor(spread));
    }
    tableau.computeValues();
    return isTrue;
  }

  step(): Step {
    const { tableau, weights } = this;
    const { x, lower, upper, column } = tableau;
    const position = this.chooseRow();
    if (position < 0) return 'optimal';
    const leaving = tableau.basis.heads[position];
    const side = x[leaving] < lower[leaving] ? Side.Lower : Side.Upper;
    const weight = tableau.computeRow(position);
    const excess = Math.max(lower[leaving] - x[leaving], x[leaving] - upper[leaving]);
    const entering = this.chooseColumn(side, excess);
    this.raySign = side;
    if (entering < 0 && excess > FORGIVEN) return 'infeasible';
    if (entering < 0) {
      (side === Side.Lower ? lower : upper)[leaving] = x[leaving];
      return 'moved';
    }
    this.flip();
    tableau.computeColumn(entering);
    if (!tableau.isSound(position, entering)) return 'unsound';
    const scaled = weight / column[position] ** 2;
    const { heads } = tableau.basis;
    for (let i = tableau.matrix.rowCount - 1; i >= 0; i--) {
      const estimate = scaled * column[i] * column[i];
      if (estimate > weights[heads[i]]) weights[heads[i]] = estimate;
    }
    weights[entering] = scaled;
    // A reduced cost that has passed 0 would make the step go backward.
    if (tableau.sides[entering] * tableau.reducedCosts[entering] > 0) {
      tableau.reducedCosts[entering] = 0;
    }
    tableau.pivot(position, side, entering);
    return 'moved';
  }

  private chooseRow(): number {
    const { weights } = this;
    const { x, lower, upper, basis, matrix } = this.tableau;
    const { heads } = basis;
    let chosen = -1;
    let most = 0;
    for (let i = matrix.rowCount - 1; i >= 0; i--) {
      const j = heads[i];
      const excess = x[j] < lower[j] ? lower[j] - x[j] : x[j] - upper[j];
      if (excess > FEASIBILITY && excess * excess > most * weights[j]) {
        most = (excess * excess) / weights[j];
        chosen = i;
      }
    }
    return chosen;
  }

  /** Takes the candidates in groups whose reduced costs reach 0 about together, after Harris. */
  private chooseColumn(side: Side, excess: number): number {
    const { candidates, reducedCosts, lower, upper } = this.tableau;
    const rates = this.tableau.row.values;
    const count = this.listCandidates(side);
    let entering = -1;
    this.flipCount = 0;
    for (let passed = 0; passed < count;) {
      let reach = Infinity;
      for (let k = passed; k < count; k++) {
        const j = candidates[k];
        reach = Math.min(
          reach,
          (side * reducedCosts[j]) / rates[j] + DUAL_SLACK / Math.abs(rates[j]),
        );
      }
      const first = passed;
      let best = -1;
      for (let k = first; k < count; k++) {
        const j = candidates[k];
        if ((side * reducedCosts[j]) / rates[j] > Math.max(reach, 0)) continue;
        if (best < 0 || Math.abs(rates[j]) > Math.abs(rates[best])) best = j;
        excess -= Math.abs(rates[j]) * (upper[j] - lower[j]);
        candidates[k] = candidates[passed];
        candidates[passed++] = j;
      }
      if (entering < 0 || Math.abs(rates[best]) > SHRUNKEN_PIVOT * Math.abs(rates[entering])) {
        entering = best;
        this.flipCount = first;
      }
      if (!(excess > FEASIBILITY)) return entering;
    }
    return excess > FORGIVEN ? -1 : entering;
  }

  private listCandidates(side: Side): number {
    const { row, sides, lower, upper, candidates } = this.tableau;
    let count = 0;
    for (let k = 0; k < row.count; k++) {
      const j = row.indices[k];
      const rate =
        sides[j] === Side.Free ? Math.abs(row.values[j]) : -sides[j] * side * row.values[j];
      if (rate > SMALLEST_PIVOT && lower[j] < upper[j]) candidates[count++] = j;
    }
    return count;
  }

  private flip(): void {
    const { tableau, flipCount } = this;
    const { matrix, column, x, sides, candidates } = tableau;
    if (flipCount === 0) return;
    column.fill(0, 0, matrix.rowCount);
    for (let k = 0; k < flipCount; k++) {
      const j = candidates[k];
      const before = x[j];
      tableau.place(j, -sides[j]);
      matrix.addColumn(j, x[j] - before, column);
    }
    tableau.basis.solve(column);
    tableau.follow(1);
  }
}
