import { Interval } from '../../interval/interval.js';
import type { Propagation } from '../../interval/propagation.js';
import { Op } from '../../operators/operators.js';
import { Row } from '../../simplex/row.js';
import type { Relaxation } from './relaxation.js';

/** A value within this share of its range from an end is as good as there. */
const AT_END = 0.1;
/** A range counts for at most this many times the value's size. */
const WIDEST = 10;

/** The variables that some nonlinear operation depends on. Only their ranges shape the relaxation. */
export function nonlinearVariables({ program: { nodes, variableCount } }: Propagation): number[] {
  const isInner = new Uint8Array(nodes.length);
  for (let k = nodes.length - 1; k >= variableCount; k--) {
    if (nodes[k].op !== Op.Sum || isInner[k])
      for (const operand of nodes[k].operands) isInner[operand] = 1;
  }
  return [...isInner.keys()].filter((j) => j < variableCount && isInner[j]);
}

/**
 * Minimises and maximises each of these columns over the relaxation, below the cutoff, until `lastWork`
 * is reached. Returns false if no point is left.
 */
export function* probeRanges(
  propagation: Propagation,
  relaxation: Relaxation,
  columns: readonly number[],
  { cutoff, lastWork }: { readonly cutoff: number; readonly lastWork: number },
): Generator<undefined, boolean> {
  const { lows, highs } = propagation;
  const { program, values } = relaxation;
  const ceiling = [relaxation.objectiveRow(cutoff)];
  const legacy = relaxation.bequeath();
  const waiting = new Set(columns.flatMap((j) => [2 * j, 2 * j + 1]));
  const passOverReached = (): void => {
    for (const end of waiting) {
      const j = end >> 1;
      const room = end & 1 ? highs[j] - values[j] : values[j] - lows[j];
      if (room <= AT_END * Math.min(highs[j] - lows[j], WIDEST * Math.max(1, Math.abs(values[j]))))
        waiting.delete(end);
    }
  };
  let isLoaded = false;
  passOverReached();
  for (const end of waiting) {
    if (relaxation.work > lastWork) break;
    const side = end & 1 ? -1 : 1;
    const goal = { terms: new Row([end >> 1], [side], -Infinity, Infinity), offset: 0 };
    const least: number = yield* isLoaded
      ? program.reminimize(goal)
      : relaxation.minimize(Infinity, goal, ceiling);
    if (least === Infinity) return false;
    if (!isLoaded && program.seemsInfeasible) break;
    isLoaded = true;
    program.scaled.readValues(values);
    if (!propagation.suggest(end >> 1, new Interval(least, Infinity).scale(side))) return false;
    passOverReached();
    yield;
  }
  relaxation.inherit(legacy);
  return true;
}
