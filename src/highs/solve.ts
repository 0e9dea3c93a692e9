import type { Highs, InterruptCallbackEvent, ModelData } from 'highs';
import type { EngineOutcome, EngineRun } from '../search/linear/engine.js';
import { entriesOf, type LinearModel } from '../search/linear/linear-model.js';
import { powerOfTwo } from '../search/linear/reduction.js';

/** HiGHS's tolerances are absolute, so the largest cost is scaled up to this if it is smaller. */
const LEAST_COST = 1;
/** It takes a cost of 1e20 for infinite, and warns of those above this. */
const LARGEST_COST = 2 ** 20;
/** The range of its option `random_seed`. */
const SEEDS = 2 ** 31;
/** The value of `primal_solution_status` for a feasible point. */
const FEASIBLE = 2;

/** One run of HiGHS, in a model of its own that is freed whatever happens. */
export function solveByHighs(highs: Highs, model: LinearModel, run: EngineRun): EngineOutcome {
  const { callbackType, modelStatus } = highs.constants;
  const { terms, offset } = model.goal;
  const largest = terms.values.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0);
  const unit = powerOfTwo(Math.min(largest / LEAST_COST, Math.max(1, largest / LARGEST_COST)));
  const hasIntegers = model.isWhole.includes(1);
  // After a callback has thrown, HiGHS would run on to the end. So the error waits until it has been interrupted.
  const errors: unknown[] = [];
  const guarded = (work: () => boolean | void): boolean => {
    try {
      return errors.length === 0 && work() !== false;
    } catch (error) {
      errors.push(error);
      return false;
    }
  };
  const ask = (event: InterruptCallbackEvent): undefined => {
    const bound = offset + unit * (event.data.mip_dual_bound ?? -Infinity);
    if (!guarded(() => run.goesOn(bound))) event.interrupt();
  };
  const instance = highs.createModel();
  try {
    // The caller interrupts the run once its own gap is closed.
    instance.options.set({ output_flag: false, mip_rel_gap: 0, mip_abs_gap: 0 });
    instance.options.set('random_seed', Math.abs(run.seed) % SEEDS);
    if (run.seconds < Infinity) instance.options.set('time_limit', run.seconds);
    instance.passModel(arraysOf(model, unit));
    if (run.start) instance.setSolution({ colValue: Float64Array.from(run.start) });
    instance.run(
      hasIntegers
        ? {
            [callbackType.mipInterrupt]: ask,
            [callbackType.mipImprovingSolution]: ({ data }): undefined =>
              void guarded(() => data.mip_solution && run.onPoint?.(data.mip_solution)),
          }
        : { [callbackType.simplexInterrupt]: ask, [callbackType.ipmInterrupt]: ask },
    );
    if (errors.length > 0) throw errors[0];
    const status = instance.getModelStatus();
    if (status === modelStatus.infeasible) return { bound: Infinity };
    const isSolved = status === modelStatus.optimal;
    const hasBound =
      isSolved || status === modelStatus.timeLimit || status === modelStatus.interrupted;
    const hasPoint = instance.info.get('primal_solution_status') === FEASIBLE;
    const solution = hasPoint ? instance.getSolution() : undefined;
    const bound = hasIntegers && hasBound ? Number(instance.info.get('mip_dual_bound')) : -Infinity;
    return {
      limit: status === modelStatus.timeLimit ? 'time-limit' : undefined,
      bound: offset + unit * bound,
      x: solution?.colValue,
      multipliers:
        isSolved && !hasIntegers ? solution?.rowDual.map((dual) => -unit * dual) : undefined,
    };
  } catch (error) {
    // It refuses numbers outside its ranges, such as a weight of 1e15. Errors of the caller's own callbacks pass.
    if (error instanceof highs.errors.HighsError) return { bound: -Infinity };
    throw error;
  } finally {
    instance.dispose();
  }
}

function arraysOf(model: LinearModel, costUnit: number): ModelData {
  const { rows, lows, highs, goal, isWhole } = model;
  const [numCols, numRows] = [lows.length, rows.length];
  const starts = new Int32Array(numRows + 1);
  const indices = new Int32Array(entriesOf(model));
  const values = new Float64Array(indices.length);
  rows.forEach((row, i) => {
    indices.set(row.columns, starts[i]);
    values.set(row.values, starts[i]);
    starts[i + 1] = starts[i] + row.columns.length;
  });
  const colCost = new Float64Array(numCols);
  goal.terms.columns.forEach((j, e) => (colCost[j] = goal.terms.values[e] / costUnit));
  return {
    numCols,
    numRows,
    colCost,
    colLower: lows,
    colUpper: highs,
    rowLower: Float64Array.from(rows, ({ lower }) => lower),
    rowUpper: Float64Array.from(rows, ({ upper }) => upper),
    matrix: { format: 'csr', numRows, numCols, starts, indices, values },
    ...(isWhole.includes(1) && { integrality: Int32Array.from(isWhole) }),
  };
}
