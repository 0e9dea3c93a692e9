import type { Problem, SparsePattern } from '../problem/problem.js';
import type { Magnitudes, Structure, SumOfSquares } from '../problem/structure.js';
import { clamp, clear, gather } from '../problem/vectors.js';
import type { Units } from '../verdict/proposal.js';
import { floats } from '../wasm/arena.js';
import { Submatrix } from './submatrix.js';
import { carryOver, REMOVED, type Substitution } from './substitution.js';

/** A problem in the variables and rows that a substitution leaves. */
export class Restriction implements Problem {
  readonly variableCount: number;
  readonly constraintCount: number;
  readonly linkCount: number;
  readonly sense: 1 | -1;
  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly startMultipliers: Float64Array;
  readonly constraintLower: Float64Array;
  readonly constraintUpper: Float64Array;
  readonly jacobianPattern: SparsePattern;
  readonly hessianPattern: SparsePattern;
  readonly structure: Structure<Problem>;

  private readonly wholePoint: Float64Array;
  private readonly wholeGradient: Float64Array;
  private readonly wholeValues: Float64Array;
  /** Those of removed rows stay 0. */
  private readonly wholeMultipliers: Float64Array;
  private readonly subJacobian: Submatrix;
  private readonly subHessian: Submatrix;

  constructor(
    private readonly whole: Problem,
    readonly substitution: Substitution,
  ) {
    const n = (this.variableCount = substitution.variables.length);
    const m = (this.constraintCount = substitution.rows.length);
    this.linkCount = whole.linkCount;
    this.sense = whole.sense;
    this.start = floats(n);
    this.lower = floats(n);
    this.upper = floats(n);
    this.startMultipliers = floats(m);
    this.constraintLower = floats(m);
    this.constraintUpper = floats(m);
    this.wholePoint = floats(whole.variableCount);
    this.wholeGradient = floats(whole.variableCount);
    this.wholeValues = floats(whole.constraintCount);
    this.wholeMultipliers = floats(whole.constraintCount);
    this.subJacobian = Submatrix.jacobian(whole, substitution);
    this.subHessian = Submatrix.hessian(whole, substitution);
    this.jacobianPattern = this.subJacobian.pattern;
    this.hessianPattern = this.subHessian.pattern;
    this.structure = this.restrictStructure(whole.structure);
    this.reload();
  }

  /** Call when the starts or the ranges have changed. */
  reload(): void {
    const { variables, rows, ranges } = this.substitution;
    this.start.set(this.project(this.whole.start));
    gather(this.lower, ranges.lower, variables);
    gather(this.upper, ranges.upper, variables);
    gather(this.startMultipliers, this.whole.startMultipliers, rows);
    gather(this.constraintLower, ranges.constraintLower, rows);
    gather(this.constraintUpper, ranges.constraintUpper, rows);
  }

  /** A start of the whole problem. Where several variables have become one, a 0 is taken for no start. */
  project(start: ArrayLike<number>): Float64Array {
    const { variables, places, factors, offsets } = this.substitution;
    const x = new Float64Array(variables.length);
    for (let k = 0; k < x.length; k++) x[k] = start[variables[k]];
    for (let j = 0; j < start.length; j++) {
      if (start[j] !== 0 && x[places[j]] === 0) x[places[j]] = (start[j] - offsets[j]) / factors[j];
    }
    return x;
  }

  /** x as a point of the whole problem, whose bounds no rounding may cross. Valid until the next evaluation. */
  embed(x: Float64Array): Float64Array {
    const { places, factors, offsets, variables } = this.substitution;
    const { lower, upper } = this.whole;
    const { wholePoint } = this;
    // @wasm
    for (let j = 0; j < wholePoint.length; j++) {
      const k = places[j];
      if (k !== REMOVED && variables[k] === j) wholePoint[j] = x[k];
      else
        wholePoint[j] = clamp(
          offsets[j] + (k === REMOVED ? 0 : factors[j] * x[k]),
          lower[j],
          upper[j],
        );
    }
    return wholePoint;
  }

  /** A scaling of this problem as one of the whole. A row that was removed gets the factor of its own units. */
  embedUnits({ variables, rows, objective }: Units): Units {
    const { places, factors } = this.substitution;
    const whole = {
      variables: new Float64Array(this.whole.variableCount).map((_, j) =>
        places[j] === REMOVED ? 1 : Math.abs(factors[j]) * variables[places[j]],
      ),
      rows: new Float64Array(this.whole.constraintCount).fill(1),
      objective,
    };
    this.substitution.rows.forEach((row, k) => (whole.rows[row] = rows[k]));
    return whole;
  }

  /** Valid until the next evaluation. */
  embedMultipliers(multipliers: Float64Array): Float64Array {
    const { rows } = this.substitution;
    const { wholeMultipliers } = this;
    // @wasm
    for (let k = 0; k < rows.length; k++) wholeMultipliers[rows[k]] = multipliers[k];
    return wholeMultipliers;
  }

  private restrictStructure(whole: Structure<Problem>): Structure<Problem> {
    const { variables, rows, places } = this.substitution;
    let last: { all: Magnitudes; picked: Magnitudes } | undefined;
    const pick = (all: Magnitudes): Magnitudes => {
      if (last?.all !== all) {
        last = {
          all,
          picked: { ...all, variables: floats(variables.length), rows: floats(rows.length) },
        };
        gather(last.picked.variables, all.variables, variables);
        gather(last.picked.rows, all.rows, rows);
      }
      return last.picked;
    };
    const pickRows = <List extends Float64Array | Uint8Array>(all: List): List =>
      all.subarray(0, rows.length).map((_, k) => all[rows[k]]) as List;
    const restrictions = new Map<Problem, Restriction>();
    const restrict = (squares: SumOfSquares<Problem>): SumOfSquares<Problem> => {
      const { sample } = squares;
      const residuals =
        restrictions.get(squares.residuals) ??
        new Restriction(
          squares.residuals,
          carryOver(this.substitution, this.whole, squares.residuals),
        );
      restrictions.set(squares.residuals, residuals);
      residuals.reload();
      return {
        ...squares,
        residuals,
        sample: sample && ((): SumOfSquares<Problem> => restrict(sample())),
      };
    };
    return {
      scalesAt: (x, isRevision): Magnitudes => pick(whole.scalesAt(this.embed(x), isRevision)),
      sizes: (isThorough): Magnitudes => pick(whole.sizes(isThorough)),
      constants: Float64Array.from(
        [...rows, this.whole.constraintCount],
        (row) => whole.constants[row],
      ),
      fixedTerms: (x): Float64Array => pickRows(whole.fixedTerms(this.embed(x))),
      linearRows: (): Uint8Array => pickRows(whole.linearRows()),
      affineRows: (): Uint8Array => pickRows(whole.affineRows()),
      hasSquares: (): boolean => whole.hasSquares(),
      isDataFit: (): boolean => whole.isDataFit(),
      sumOfSquares: (): SumOfSquares<Problem> | undefined => {
        const squares = whole.sumOfSquares();
        return squares && restrict(squares);
      },
      variablesInTails: (x, depth): number[] =>
        [...new Set(whole.variablesInTails(this.embed(x), depth).map((j) => places[j]))].filter(
          (j) => j !== REMOVED,
        ),
    };
  }

  objective(x: Float64Array): number {
    return this.whole.objective(this.embed(x));
  }

  constraints(x: Float64Array, values: Float64Array): void {
    this.whole.constraints(this.embed(x), this.wholeValues);
    gather(values, this.wholeValues, this.substitution.rows);
  }

  gradient(x: Float64Array, values: Float64Array): void {
    const { places, factors } = this.substitution;
    const { wholeGradient } = this;
    this.whole.gradient(this.embed(x), wholeGradient);
    clear(values);
    // @wasm
    for (let j = 0; j < wholeGradient.length; j++) {
      if (places[j] !== REMOVED) values[places[j]] += factors[j] * wholeGradient[j];
    }
  }

  jacobian(x: Float64Array, values: Float64Array): void {
    this.whole.jacobian(this.embed(x), this.subJacobian.whole);
    this.subJacobian.reduce(values);
  }

  hessian(
    x: Float64Array,
    objectiveWeight: number,
    multipliers: Float64Array,
    values: Float64Array,
  ): void {
    const { whole, subHessian } = this;
    whole.hessian(
      this.embed(x),
      objectiveWeight,
      this.embedMultipliers(multipliers),
      subHessian.whole,
    );
    subHessian.reduce(values);
  }

  variableName(index: number): string {
    return this.whole.variableName(this.substitution.variables[index]);
  }

  constraintName(index: number): string {
    return this.whole.constraintName(this.substitution.rows[index]);
  }

  explainUndefined(x: Float64Array): string | undefined {
    return this.whole.explainUndefined(this.embed(x));
  }
}
