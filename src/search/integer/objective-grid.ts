import { Interval, point, ZERO } from '../../interval/interval.js';
import { carriersOf } from '../../interval/pressure.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import { commonStepOf } from '../../interval/whole.js';

/** In steps. Bounds have to pass the cutoff, so it stands this far above the grid's point. */
const CLEARANCE = 1e-3;

/** Where every term of the objective is whole, its least value is offset + k·step for a whole k. */
export class ObjectiveGrid {
  private constructor(
    private readonly offset: Interval,
    readonly step: number,
  ) {}

  /** `declared` holds the variables' own bounds, and `ranges` the nodes' values at the feasible points. */
  static of(program: FactorableProgram, declared: Box, ranges: Box): ObjectiveGrid | undefined {
    const { terms, constant } = objectiveTerms(program, declared);
    return ObjectiveGrid.ofTerms(terms, constant, ranges, program.isWhole);
  }

  /** For the objective constant + Σ weight·node. */
  static ofTerms(
    terms: readonly [node: number, weight: Interval][],
    constant: Interval,
    ranges: Box,
    isWhole: Uint8Array,
  ): ObjectiveGrid | undefined {
    const moving = terms.filter(([node]) => !ranges[node].isPoint);
    if (!moving.every(([node]) => isWhole[node])) return undefined;
    const step = commonStepOf(moving.map(([, weight]) => weight.middle));
    if (!step) return undefined;
    const offset = terms.reduce((total, [node, weight]) => {
      const steps = ranges[node].isPoint
        ? ZERO
        : point(step).scale(Math.round(weight.middle / step));
      return total.add(weight.sub(steps).mul(ranges[node]));
    }, constant);
    return offset.width < step / 2 ? new ObjectiveGrid(offset, step) : undefined;
  }

  /** A lower cutoff that still keeps the optimum, if that is below this one. */
  lower(cutoff: number): number {
    const { offset, step } = this;
    if (!Number.isFinite(cutoff)) return cutoff;
    const count = Math.floor(point(cutoff).sub(offset).div(point(step)).upper);
    return Math.min(cutoff, offset.add(point(step).scale(count + CLEARANCE)).upper);
  }
}

/** With each carrier replaced by what its row makes it at an optimum. */
function objectiveTerms(
  program: FactorableProgram,
  declared: Box,
): { terms: [number, Interval][]; constant: Interval } {
  const { nodes, rows, limits, objective } = program;
  const termsOf = (sum: number): [number, Interval][] =>
    nodes[sum].operands.map((node, e) => [node, nodes[sum].weights[e]]);
  const own = { terms: termsOf(objective), constant: nodes[objective].constant };
  const [carrier, another] = carriersOf(program, declared);
  if (!carrier || another) return own;
  const { variable, row, cost, weight } = carrier;
  const rate = cost.div(weight);
  const limit = point(rate.lower > 0 ? limits[row].lower : limits[row].upper);
  if (!limit.isBounded) return own;
  const carried = termsOf(rows[row]).map(([node, factor]): [number, Interval] => [
    node,
    factor.mul(rate).neg(),
  ]);
  return {
    terms: [...own.terms, ...carried].filter(([node]) => node !== variable),
    constant: own.constant.add(limit.sub(nodes[rows[row]].constant).mul(rate)),
  };
}
