import type { Snapshot } from '../../model/snapshot.js';
import { NO_BOUND, type Problem } from '../../problem/problem.js';
import type { Magnitudes } from '../../problem/structure.js';
import { bytes, floats } from '../../wasm/arena.js';
import { evaluateGraph } from '../evaluate.js';
import type { Graph } from '../graph.js';
import { ADDED_TERMS, DimensionReader, logOf } from './dimension-reader.js';
import { findKinds } from './fixed-nodes.js';
import { LogSystem, unknown } from './log-system.js';

/** A variable's own size and bounds count for little, since they may be offsets or mere fences. */
const OWN_STRENGTH = 0.01;
/** A hint outweighs anything else, and so reaches the variables that are summed with its own. */
const HINT_STRENGTH = 1e3;
/** At most. */
const WISHES_PER_NODE = 3;
const WISHES_PER_VARIABLE = 4;

type Limits = Pick<
  Problem,
  `${'variable' | 'constraint'}Count` | 'lower' | 'upper' | `constraint${'Lower' | 'Upper'}`
>;

/**
 * Estimates magnitudes as a physicist checks dimensions: the terms of a sum are alike, and the
 * argument of exp or sin is about 1. These wishes are linear in the logarithms, so their
 * least-squares solution follows any change of units exactly.
 */
export class MagnitudeEstimator {
  private readonly system: LogSystem;
  private readonly reader: DimensionReader;
  private readonly values: Float64Array;
  private readonly isOnBound: Uint8Array;
  private readonly isFixed: Uint8Array;
  private readonly kinds: Uint8Array;
  private readonly origin: Float64Array;
  private readonly x: Float64Array;
  private readonly hints: Float64Array;

  constructor(
    private readonly graph: Graph,
    private readonly problem: Limits,
  ) {
    const { ops, starts, roots } = graph;
    const n = problem.variableCount;
    this.system = new LogSystem(
      n,
      ops.length + roots.length,
      starts[ops.length] + ops.length + ADDED_TERMS * roots.length,
      WISHES_PER_NODE * ops.length + WISHES_PER_VARIABLE * n,
    );
    this.values = floats(ops.length);
    this.isOnBound = bytes(n);
    this.isFixed = bytes(n);
    this.kinds = bytes(ops.length);
    this.origin = floats(n);
    this.x = floats(n);
    this.hints = floats(n);
    this.reader = new DimensionReader(graph, this.values, this.system, this.isOnBound, this.kinds);
  }

  /**
   * The variables in a sum count from `origin`. At the start, that makes an offset drop out. At 0, the
   * constants speak alone.
   */
  estimate(
    start: Float64Array,
    origin: Float64Array,
    { parameters, integers }: Snapshot,
    given?: Float64Array,
  ): Magnitudes {
    const { problem, system, isOnBound, x, hints } = this;
    const { lower, upper, constraintCount } = problem;
    x.set(start);
    hints.fill(NaN).set(given ?? []);
    this.origin.set(origin);
    // @wasm
    for (let j = 0; j < x.length; j++) {
      isOnBound[j] = x[j] === lower[j] || x[j] === upper[j] ? 1 : 0;
      // A fixed variable is a constant, so a big M that is switched off says nothing about its row.
      this.isFixed[j] = lower[j] === upper[j] ? 1 : 0;
      if (lower[j] === upper[j]) this.origin[j] = lower[j];
    }
    for (const j of integers) [this.isFixed[j], this.origin[j]] = [1, x[j]];
    findKinds(this.graph, this.isFixed, this.kinds);
    evaluateGraph(this.graph, this.origin, parameters, this.values);
    system.clear();
    const roots = this.reader.read(problem);
    // @wasm
    for (let j = 0; j < x.length; j++) {
      system.wish(unknown(j), logOf(x[j]), OWN_STRENGTH);
      if (lower[j] > -NO_BOUND) system.wish(unknown(j), logOf(x[j] - lower[j]), OWN_STRENGTH);
      if (upper[j] < NO_BOUND) system.wish(unknown(j), logOf(upper[j] - x[j]), OWN_STRENGTH);
      system.wish(unknown(j), logOf(hints[j]), HINT_STRENGTH);
    }
    const logarithms = system.solve();
    const [variables, sizes] = [floats(x.length), floats(constraintCount + 1)];
    // @wasm
    for (let j = 0; j < x.length; j++) variables[j] = Math.exp(Math.LN2 * logarithms[unknown(j)]);
    // @wasm
    for (let row = 0; row < sizes.length; row++) {
      const estimate = Math.exp(Math.LN2 * (roots.shifts[row] + logarithms[roots.quantities[row]]));
      // The estimate takes exp to be 1, and so may be far too large beside a rate constant.
      sizes[row] = roots.totals[row] > 0 ? Math.min(estimate, roots.totals[row]) : estimate;
    }
    return {
      variables,
      rows: sizes.subarray(0, constraintCount),
      objective: sizes[constraintCount],
    };
  }
}
