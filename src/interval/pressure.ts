import { Op } from '../operators/operators.js';
import { domainOf, isCurve, Regularity, regularityOver, slopeOver } from './curves.js';
import { ONE, REALS, type Interval } from './interval.js';
import type { Box, FactorableProgram } from './program.js';

/** Which way a relaxation would gain by getting a value wrong, as bits. */
export enum Pressure {
  None = 0,
  /** It would take the value too low, so that needs a bound from below. */
  Down = 1,
  Up = 2,
  Both = 3,
}

/** The pressure that a lower bound on side·value withstands. */
export function pressureBelow(side: number): Pressure {
  return side > 0 ? Pressure.Down : side < 0 ? Pressure.Up : Pressure.None;
}

/** A variable that only carries a row's value to the objective. */
export interface Carrier {
  readonly variable: number;
  readonly row: number;
  /** Its weights in the objective and in the row. */
  readonly cost: Interval;
  readonly weight: Interval;
}

/** The continuous variables that the objective would drive to infinity but for one row, their only other use. */
export function carriersOf(program: FactorableProgram, box: Box): Carrier[] {
  const { nodes, rows, objective, variableCount, isWhole } = program;
  const uses = new Int32Array(nodes.length);
  for (const node of [...nodes.flatMap(({ operands }) => operands), ...rows]) uses[node]++;
  const costs = new Map(
    nodes[objective].operands.map((node, e) => [node, nodes[objective].weights[e]]),
  );
  if (uses[objective] > 0) return [];
  return rows.flatMap((sum, row) =>
    nodes[sum].operands.flatMap((variable, e): Carrier[] => {
      const cost = costs.get(variable);
      const weight = nodes[sum].weights[e];
      if (variable >= variableCount || isWhole[variable] || uses[variable] !== 2) return [];
      if (!cost || cost.has(0) || weight.has(0) || uses[sum] > 1) return [];
      const { lower, upper } = box[variable];
      return Number.isFinite(cost.lower > 0 ? lower : upper)
        ? []
        : [{ variable, row, cost, weight }];
    }),
  );
}

/** By row. An equality that defines a carrier presses one way only. */
export function rowPressures(program: FactorableProgram, box: Box): Pressure[] {
  const pressures = program.limits.map(
    ({ lower, upper }) =>
      (upper < Infinity ? Pressure.Down : 0) | (lower > -Infinity ? Pressure.Up : 0),
  );
  for (const { row, cost, weight } of carriersOf(program, box)) {
    pressures[row] &= cost.lower > 0 === weight.lower > 0 ? Pressure.Up : Pressure.Down;
  }
  return pressures;
}

/** By node, within these ranges. It only steers the relaxation, so a wrong answer costs no rigour. */
export function nodePressures(
  program: FactorableProgram,
  rowsPressed: readonly Pressure[],
  ranges: Box,
): Uint8Array {
  const { nodes, rows, objective } = program;
  const pressures = new Uint8Array(nodes.length);
  rows.forEach((sum, i) => (pressures[sum] |= rowsPressed[i]));
  pressures[objective] |= Pressure.Down;
  for (let k = nodes.length - 1; k >= 0; k--) {
    const node = nodes[k];
    const { op, operands } = node;
    const slopeOf = (e: number): Interval => {
      if (op === Op.Sum) return node.weights[e];
      if (op === Op.Mul) return ranges[operands[1 - e]];
      if (op === Op.Max) return ONE;
      if (op === Op.Div && ranges[operands[1]].lower >= 0)
        return e === 0 ? ONE : ranges[operands[0]].neg();
      const x = isCurve(node) ? ranges[operands[0]].intersect(domainOf(node)) : undefined;
      return x && !x.isEmpty && regularityOver(node, x) !== Regularity.Defined
        ? slopeOver(node, x)
        : REALS;
    };
    if (pressures[k])
      operands.forEach((operand, e) => (pressures[operand] |= through(pressures[k], slopeOf(e))));
  }
  return pressures;
}

function through(pressure: Pressure, slope: Interval): Pressure {
  const mirrored = (pressure >> 1) | ((pressure & 1) << 1);
  return (slope.upper > 0 ? pressure : 0) | (slope.lower < 0 ? mirrored : 0);
}
