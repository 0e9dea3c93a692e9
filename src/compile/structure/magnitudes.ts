import { NO_BOUND, type Problem } from '../../problem/problem.js';
import type { Magnitudes } from '../../problem/structure.js';
import { floatsFrom } from '../../wasm/arena.js';
import type { Graph } from '../graph.js';
import { DimensionReader, logOf } from './dimension-reader.js';
import { LogSystem, unknown } from './log-system.js';

/** A variable's own size and bounds count for little, since they may be offsets or mere fences. */
const OWN_STRENGTH = 0.01;
/** A hint outweighs anything else, and so reaches the variables that are summed with its own. */
const HINT_STRENGTH = 1e3;

/**
 * Estimates magnitudes as a physicist checks dimensions: the terms of a sum are alike, and the
 * argument of exp or sin is about 1. These wishes are linear in the logarithms, so their
 * least-squares solution follows any change of units exactly.
 *
 * `values` has every node's value at some origin, from which the variables in a sum then count. At
 * the start, that makes an offset drop out. At 0, the constants speak alone.
 */
export function estimateMagnitudes(
  graph: Graph,
  problem: Problem,
  x: Float64Array,
  values: Float64Array,
  hints?: Float64Array,
): Magnitudes {
  const { lower, upper, constraintCount } = problem;
  const system = new LogSystem(x.length);
  const isOnBound = (j: number): boolean => x[j] === lower[j] || x[j] === upper[j];
  const roots = new DimensionReader(graph, values, system, isOnBound).read(problem);
  for (let j = 0; j < x.length; j++) {
    system.wish(unknown(j), logOf(x[j]), OWN_STRENGTH);
    if (lower[j] > -NO_BOUND) system.wish(unknown(j), logOf(x[j] - lower[j]), OWN_STRENGTH);
    if (upper[j] < NO_BOUND) system.wish(unknown(j), logOf(upper[j] - x[j]), OWN_STRENGTH);
    if (hints) system.wish(unknown(j), logOf(hints[j]), HINT_STRENGTH);
  }
  const logarithms = system.solve();
  const sizes = roots.shifts.map((shift, row) => {
    const estimate = 2 ** (shift + logarithms[roots.quantities[row]]);
    // The estimate takes exp to be 1, and so may be far too large beside a rate constant.
    return roots.totals[row] > 0 ? Math.min(estimate, roots.totals[row]) : estimate;
  });
  return {
    variables: floatsFrom(x.map((_, j) => 2 ** logarithms[unknown(j)])),
    rows: floatsFrom(sizes.subarray(0, constraintCount)),
    objective: sizes[constraintCount],
  };
}
