import type { Problem, SparsePattern } from '../problem/problem.js';
import type { Magnitudes, Structure, SumOfSquares } from '../problem/structure.js';
import { copy, gather } from '../problem/vectors.js';
import { floats, ints } from '../wasm/arena.js';

const REMOVED = -1;

/** Some of a matrix's entries: where they are now, and where in the whole matrix they come from. */
interface Submatrix {
  readonly pattern: SparsePattern;
  readonly sources: Int32Array;
  /** Room for the whole matrix's values. */
  readonly whole: Float64Array;
}

/** A problem in the `kept` variables alone, with each other one held at its lower bound. */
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
  private readonly subJacobian: Submatrix;
  private readonly subHessian: Submatrix;

  constructor(
    private readonly whole: Problem,
    private readonly kept: Int32Array,
  ) {
    const { variableCount: n, linkCount } = whole;
    this.variableCount = kept.length;
    this.constraintCount = whole.constraintCount;
    this.linkCount = linkCount;
    this.sense = whole.sense;
    this.start = floats(kept.length);
    this.lower = floats(kept.length);
    this.upper = floats(kept.length);
    this.startMultipliers = whole.startMultipliers;
    this.constraintLower = whole.constraintLower;
    this.constraintUpper = whole.constraintUpper;
    this.wholePoint = floats(n);
    this.wholeGradient = floats(n);

    const columns = ints(n + linkCount).fill(REMOVED);
    for (let k = 0; k < kept.length; k++) columns[kept[k]] = k;
    for (let link = 0; link < linkCount; link++) columns[n + link] = kept.length + link;
    this.subJacobian = select(
      whole.jacobianPattern,
      columns,
      ints(whole.jacobianPattern.starts.length),
    );
    this.subHessian = select(whole.hessianPattern, columns, columns);
    this.jacobianPattern = this.subJacobian.pattern;
    this.hessianPattern = this.subHessian.pattern;
    this.structure = this.restrictStructure(whole.structure, columns);
    this.reload();
  }

  /** Call when the whole problem's starts or bounds have changed. */
  reload(): void {
    const { whole, kept } = this;
    gather(this.start, whole.start, kept);
    gather(this.lower, whole.lower, kept);
    gather(this.upper, whole.upper, kept);
    copy(this.wholePoint, whole.lower);
  }

  /** x as a point of the whole problem. Valid until the next evaluation. */
  embed(x: ArrayLike<number>): Float64Array {
    const { wholePoint, kept } = this;
    for (let k = 0; k < kept.length; k++) wholePoint[kept[k]] = x[k];
    return wholePoint;
  }

  private restrictStructure(whole: Structure<Problem>, columns: Int32Array): Structure<Problem> {
    let last: { all: Magnitudes; picked: Magnitudes } | undefined;
    const pick = (all: Magnitudes): Magnitudes => {
      if (last?.all !== all) {
        last = { all, picked: { ...all, variables: floats(this.kept.length) } };
        gather(last.picked.variables, all.variables, this.kept);
      }
      return last.picked;
    };
    const restrictions = new Map<Problem, Restriction>();
    const restrict = (squares: SumOfSquares<Problem>): SumOfSquares<Problem> => {
      const { sample } = squares;
      const residuals =
        restrictions.get(squares.residuals) ?? new Restriction(squares.residuals, this.kept);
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
      sizes: (): Magnitudes => pick(whole.sizes()),
      isDataFit: (): boolean => whole.isDataFit(),
      sumOfSquares: (mayBeLinear): SumOfSquares<Problem> | undefined => {
        const squares = whole.sumOfSquares(mayBeLinear);
        return squares && restrict(squares);
      },
      variablesInTails: (x, depth): number[] =>
        whole
          .variablesInTails(this.embed(x), depth)
          .map((j) => columns[j])
          .filter((j) => j !== REMOVED),
    };
  }

  objective(x: Float64Array): number {
    return this.whole.objective(this.embed(x));
  }

  constraints(x: Float64Array, values: Float64Array): void {
    this.whole.constraints(this.embed(x), values);
  }

  gradient(x: Float64Array, values: Float64Array): void {
    this.whole.gradient(this.embed(x), this.wholeGradient);
    gather(values, this.wholeGradient, this.kept);
  }

  jacobian(x: Float64Array, values: Float64Array): void {
    const { whole, sources } = this.subJacobian;
    this.whole.jacobian(this.embed(x), whole);
    gather(values, whole, sources);
  }

  hessian(
    x: Float64Array,
    objectiveWeight: number,
    multipliers: Float64Array,
    values: Float64Array,
  ): void {
    const { whole, sources } = this.subHessian;
    this.whole.hessian(this.embed(x), objectiveWeight, multipliers, whole);
    gather(values, whole, sources);
  }

  variableName(index: number): string {
    return this.whole.variableName(this.kept[index]);
  }

  constraintName(index: number): string {
    return this.whole.constraintName(index);
  }

  explainUndefined(x: Float64Array): string | undefined {
    return this.whole.explainUndefined(this.embed(x));
  }
}

/** The places give each column's new number, and say which rows are removed. */
function select(
  { starts, columns }: SparsePattern,
  columnPlaces: Int32Array,
  rowPlaces: Int32Array,
): Submatrix {
  const sources = ints(columns.length);
  const keptColumns = ints(columns.length);
  const keptStarts = ints(starts.length);
  let rows = 0;
  let count = 0;
  // @wasm
  for (let row = 0; row + 1 < starts.length; row++) {
    if (rowPlaces[row] === REMOVED) continue;
    for (let e = starts[row]; e < starts[row + 1]; e++) {
      if (columnPlaces[columns[e]] === REMOVED) continue;
      sources[count] = e;
      keptColumns[count++] = columnPlaces[columns[e]];
    }
    keptStarts[++rows] = count;
  }
  return {
    pattern: { starts: keptStarts.subarray(0, rows + 1), columns: keptColumns.subarray(0, count) },
    sources: sources.subarray(0, count),
    whole: floats(columns.length),
  };
}
