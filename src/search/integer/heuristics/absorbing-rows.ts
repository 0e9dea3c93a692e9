import { REALS, type Interval } from '../../../interval/interval.js';
import type { Box, FactorableProgram } from '../../../interval/program.js';
import { clamp } from '../../../problem/vectors.js';

/** What sums that are updated move by move may drift by. */
const ROUNDING = 1e-10;

/** A continuous variable that is a term of one row, and otherwise at most of the objective. */
interface Absorber {
  readonly variable: number;
  readonly weight: number;
  readonly cost: number;
  readonly lower: number;
  readonly upper: number;
}

/**
 * The rows of a model whose continuous variables only take up what the integers leave of one row each.
 * Those have their best values in closed form, so the integers alone make a point.
 */
export class AbsorbingRows {
  /** What the last call of `settle` left of the row's excess. */
  excess: number = 0;

  private constructor(
    /** By node. Only a row's sum has them. */
    readonly limits: readonly (Interval | undefined)[],
    private readonly absorbers: readonly (readonly Absorber[] | undefined)[],
  ) {}

  /** Nothing if some continuous variable does more. */
  static of(
    program: FactorableProgram,
    users: readonly (readonly number[])[],
    declared: Box,
  ): AbsorbingRows | undefined {
    const { nodes, rows, objective, isWhole } = program;
    const limits = nodes.map((): Interval | undefined => undefined);
    rows.forEach((sum, i) => (limits[sum] = program.limits[i].intersect(limits[sum] ?? REALS)));
    const absorbers = nodes.map((): Absorber[] | undefined => undefined);
    for (const [variable, { lower, upper }] of declared.entries()) {
      const [sum, another] = users[variable].filter((user) => user !== objective);
      if (isWhole[variable] || lower === upper || users[variable].length === 0) continue;
      if (sum === undefined || another !== undefined || !limits[sum] || users[sum].length > 0)
        return undefined;
      const weightIn = (node: number): number =>
        nodes[node].weights[nodes[node].operands.indexOf(variable)]?.lower ?? 0;
      (absorbers[sum] ??= []).push({
        variable,
        weight: weightIn(sum),
        cost: weightIn(objective),
        lower,
        upper,
      });
    }
    for (const list of absorbers)
      list?.sort((a, b) => Math.abs(a.cost / a.weight) - Math.abs(b.cost / b.weight));
    return new AbsorbingRows(limits, absorbers);
  }

  /** The continuous variables that `settle` decides. They count as 0 in the values that it is given. */
  get variables(): number[] {
    return this.absorbers.flatMap((list) => list?.map(({ variable }) => variable) ?? []);
  }

  /** What a row's absorbers cost at their best, given the rest of its value. Writes them to x if that is given. */
  settle(sum: number, rest: number, x?: Float64Array): number {
    const { lower, upper } = this.limits[sum] as Interval;
    const absorbers = this.absorbers[sum];
    let value = rest;
    let cost = 0;
    if (absorbers) {
      for (const absorber of absorbers) value += absorber.weight * restingValue(absorber);
      for (const absorber of absorbers) {
        const from = restingValue(absorber);
        const isOpen = !Number.isFinite(cheapEnd(absorber)) && absorber.cost !== 0;
        // One that gains without end goes on until the row stops it.
        const wanted = isOpen
          ? absorber.cost * absorber.weight > 0
            ? lower
            : upper
          : clamp(value, lower, upper);
        const to = clamp(from + (wanted - value) / absorber.weight, absorber.lower, absorber.upper);
        value += absorber.weight * (to - from);
        cost += absorber.cost * to;
        if (x) x[absorber.variable] = to;
      }
    }
    this.excess = value > upper ? value - upper : value >= lower ? 0 : lower - value;
    if (this.excess < ROUNDING * (1 + Math.abs(rest))) this.excess = 0;
    return cost;
  }
}

function cheapEnd({ cost, lower, upper }: Absorber): number {
  return cost > 0 ? lower : cost < 0 ? upper : clamp(0, lower, upper);
}

function restingValue(absorber: Absorber): number {
  const end = cheapEnd(absorber);
  return Number.isFinite(end) ? end : clamp(0, absorber.lower, absorber.upper);
}
