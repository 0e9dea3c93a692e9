import { replaceTotals, writeOut } from '../../expression/rows.js';
import { Op } from '../../operators/operators.js';
import { rootsOf } from '../../model/definition.js';
import type { Snapshot } from '../../model/snapshot.js';
import type { Problem } from '../../problem/problem.js';
import type { Magnitudes, Structure, SumOfSquares } from '../../problem/structure.js';
import { isSame } from '../../problem/vectors.js';
import { floats, floatsFrom, lasting, memory, type Arena } from '../../wasm/arena.js';
import { sampleRows } from '../columns/sample.js';
import { fixedValues, nodeValues } from '../evaluate.js';
import { flatten } from '../flatten.js';
import type { Graph } from '../graph.js';
import { fixedTermSizes } from './fixed-nodes.js';
import { findLinearRoots } from './linear.js';
import { MagnitudeEstimator } from './magnitudes.js';
import { hasOrdinaryNumbers, isLargeAndLinked } from './ordinary.js';
import { CompiledResiduals, type Compiled } from './residuals.js';
import { findSquares, weighSquares, type Squares } from './squares.js';
import { hasTails, variablesInTails } from './tails.js';

/** Rows of each total that stand for it, in estimates that are rough anyway. */
const SAMPLED_ROWS = 64;

/** Up to this many variables, a dense Gauss–Newton step costs little beside a solve. */
const DENSE_VARIABLES = 100;

const NUMBERS = ['parameters', 'start', 'lower', 'upper', 'scales'] as const;

/** Answers from the flattened expressions of a problem, at the numbers last loaded. */
export class GraphStructure implements Structure<Problem> {
  private snapshot!: Snapshot;
  /** Kept for as long as the numbers stay the same, since an estimate costs as much as a small solve. */
  private knownSizes: Magnitudes | undefined;
  private thoroughSizes: Magnitudes | undefined;
  private knownFixedTerms: Float64Array | undefined;
  private knownAffineRows: Uint8Array | undefined;
  private isLargeAndLinked: boolean | undefined;
  private knownScales: { x: Float64Array; magnitudes: Magnitudes } | undefined;
  /** Where those lie. A group that is no longer open may have been freed. */
  private knownIn: Arena | undefined;
  /** Null once it is known that there are none. */
  private knownSquares: Squares | null | undefined;
  private residuals: CompiledResiduals | undefined;
  private knownEstimator: MagnitudeEstimator | undefined;
  private knownSample: Graph | undefined;

  constructor(
    private readonly outline: Graph,
    private readonly problem: Problem & { readonly graph: Graph },
    readonly constants: Float64Array,
    private readonly compile: (snapshot: Snapshot) => Compiled,
  ) {}

  load(snapshot: Snapshot): void {
    const isUnchanged =
      this.snapshot?.off === snapshot.off &&
      NUMBERS.every((key) => isSame(snapshot[key], this.snapshot[key]));
    if (!isUnchanged) this.knownSizes = this.thoroughSizes = this.knownScales = undefined;
    this.knownFixedTerms = undefined;
    this.snapshot = snapshot;
  }

  scalesAt(x: Float64Array, isRevision: boolean): Magnitudes {
    if (isRevision) return this.estimator.estimate(x, x, this.snapshot);
    this.forgetOtherGroups();
    if (!this.knownScales || !isSame(this.knownScales.x, x)) {
      const { snapshot } = this;
      const magnitudes =
        this.asWritten() ?? this.estimator.estimate(x, x, snapshot, snapshot.scales);
      this.knownScales = { x: x.slice(), magnitudes };
    }
    return this.knownScales.magnitudes;
  }

  sizes(isThorough: boolean = false): Magnitudes {
    const { snapshot } = this;
    this.forgetOtherGroups();
    if (!isThorough) return (this.knownSizes ??= this.asWritten() ?? this.sizes(true));
    const { start, scales } = snapshot;
    return (this.thoroughSizes ??= this.estimator.estimate(
      start,
      new Float64Array(start.length),
      snapshot,
      scales,
    ));
  }

  linearRows(): Uint8Array {
    return findLinearRoots(this.outline, true).subarray(0, this.problem.constraintCount);
  }

  affineRows(): Uint8Array {
    return (this.knownAffineRows ??= lasting(() => findLinearRoots(this.problem.graph, false)));
  }

  fixedTerms(x: Float64Array): Float64Array {
    const { snapshot, problem } = this;
    const hasIntegers = snapshot.integers.length > 0;
    if (this.knownFixedTerms && !hasIntegers) return this.knownFixedTerms;
    const isFixed = Uint8Array.from(snapshot.lower, (end, j) => Number(end === snapshot.upper[j]));
    for (const j of snapshot.integers) isFixed[j] = 1;
    const sizes = isFixed.includes(1)
      ? fixedTermSizes(this.sample, nodeValues(this.sample, x, snapshot.parameters), isFixed)
      : new Float64Array(problem.constraintCount);
    return (this.knownFixedTerms = sizes);
  }

  hasSquares(): boolean {
    // Looking inside a large outline would cost more than the test of a dense step could.
    const isOpaque = this.outline.forms.size > 0 && this.problem.variableCount > DENSE_VARIABLES;
    const squares = isOpaque ? undefined : this.squares;
    return !!squares && squares.variableCount <= Math.min(squares.count, DENSE_VARIABLES);
  }

  isDataFit(): boolean {
    // Looking inside an outline would cost more than a start from the squares can gain.
    return this.outline.forms.size === 0 && (this.squares?.isDataFit ?? false);
  }

  sumOfSquares(): SumOfSquares<Problem> | undefined {
    const { problem, snapshot, squares } = this;
    const { graph } = problem;
    if (!squares) return undefined;
    const weights = weighSquares(
      graph,
      squares,
      fixedValues(graph, snapshot.parameters),
      problem.sense,
    );
    if (!weights) return undefined;
    this.residuals ??= new CompiledResiduals(graph, squares, snapshot, this.compile);
    return this.residuals.load(snapshot, (node) => weights[node]);
  }

  variablesInTails(x: Float64Array, depth: number): number[] {
    return !hasTails(this.sample)
      ? []
      : variablesInTails(this.sample, nodeValues(this.sample, x, this.snapshot.parameters), depth);
  }

  private forgetOtherGroups(): void {
    if (this.knownIn !== memory.arena)
      this.knownSizes = this.thoroughSizes = this.knownScales = undefined;
    this.knownIn = memory.arena;
  }

  /** The graph, with a sample of each total's rows written out. */
  private get sample(): Graph {
    return (this.knownSample ??= this.problem.graph.ops.includes(Op.Total)
      ? lasting(() =>
          flatten(
            replaceTotals(rootsOf(this.snapshot.definition), (total) =>
              writeOut(total, sampleRows(total.rowCount, SAMPLED_ROWS)),
            ),
          ),
        )
      : this.problem.graph);
  }

  private get estimator(): MagnitudeEstimator {
    return (this.knownEstimator ??= lasting(
      () => new MagnitudeEstimator(this.sample, this.problem),
    ));
  }

  private get squares(): Squares | null {
    if (this.knownSquares === undefined)
      this.knownSquares = findSquares(this.problem.graph) ?? null;
    return this.knownSquares;
  }

  /** The hints alone, for a model that is taken in its own units. */
  private asWritten(): Magnitudes | undefined {
    const { outline, problem, snapshot } = this;
    if (!(this.isLargeAndLinked ??= isLargeAndLinked(problem))) return undefined;
    const graph = outline.forms.size > 0 ? outline : this.sample;
    if (!hasOrdinaryNumbers(graph, problem, snapshot.parameters)) return undefined;
    const rows = floats(problem.constraintCount).fill(NaN);
    return { variables: floatsFrom(snapshot.scales), rows, objective: NaN };
  }
}
