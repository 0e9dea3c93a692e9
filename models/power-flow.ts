// AC optimal power flow: the cheapest generation that meets every load, within the limits on
// voltages and lines. Quantities are per unit, and voltages are in polar form.
import { expr, Model, sum, sumSquares } from 'sharpopt';
import type { Expression, Parameter, Variable } from 'sharpopt';

export interface Line {
  readonly from: number;
  readonly to: number;
  readonly resistance: number;
  readonly reactance: number;
  /** The most apparent power at either end. */
  readonly rating: number;
}

export interface Generator {
  readonly bus: number;
  /** The most active power, and the most reactive power either way. */
  readonly capacity: number;
  /** Active power p costs cost[0]·p + cost[1]·p². */
  readonly cost: readonly [number, number];
}

export interface Network {
  /** The active and reactive load at each bus. Bus 0 is the reference for angles. */
  readonly loads: readonly (readonly [number, number])[];
  readonly lines: readonly Line[];
  readonly generators: readonly Generator[];
}

export interface PowerFlow {
  readonly model: Model;
  readonly voltage: Variable[];
  readonly angle: Variable[];
  readonly active: Variable[];
  readonly reactive: Variable[];
  readonly demand: Parameter[];
  readonly cost: Expression;
}

/** Made up, so that the cheap generator is held back by the line from bus 0 to bus 2. */
export const NETWORK: Network = {
  loads: [
    [0, 0],
    [0.4, 0.1],
    [1.3, 0.4],
    [0.7, 0.25],
  ],
  lines: [
    { from: 0, to: 1, resistance: 0.02, reactance: 0.08, rating: 1.5 },
    { from: 0, to: 2, resistance: 0.015, reactance: 0.07, rating: 0.9 },
    { from: 1, to: 2, resistance: 0.03, reactance: 0.12, rating: 1 },
    { from: 1, to: 3, resistance: 0.02, reactance: 0.1, rating: 1 },
    { from: 2, to: 3, resistance: 0.025, reactance: 0.1, rating: 1 },
  ],
  generators: [
    { bus: 0, capacity: 3, cost: [20, 2] },
    { bus: 3, capacity: 1.5, cost: [35, 5] },
  ],
};

export function powerFlow({ loads, lines, generators }: Network): PowerFlow {
  const model = new Model();
  const capacities = generators.map(({ capacity }) => capacity);
  const voltage = model.vars('voltage', loads.length, { start: 1, lower: 0.95, upper: 1.05 });
  const angle = model.vars('angle', loads.length);
  const active = model.vars('active', generators.length, { lower: 0, upper: capacities });
  const reactive = model.vars('reactive', generators.length, {
    lower: (g) => -capacities[g],
    upper: capacities,
  });
  const demand = model.params(
    'demand',
    loads.map(([load]) => load),
  );
  angle[0].set({ lower: 0, upper: 0 });

  // The active and reactive power that enters each bus.
  const inflows: Expression[][][] = loads.map(() => []);
  generators.forEach(({ bus }, g) => inflows[bus].push([active[g], reactive[g]]));
  lines.forEach(({ from, to, resistance, reactance, rating }, index) => {
    const [g, b] = [resistance, -reactance].map(
      (part) => part / (resistance ** 2 + reactance ** 2),
    );
    for (const [i, j] of [
      [from, to],
      [to, from],
    ]) {
      const along = expr`${voltage[i]} * (${voltage[j]} * cos(${angle[i]} - ${angle[j]}) - ${voltage[i]})`;
      const across = expr`${voltage[i]} * ${voltage[j]} * sin(${angle[i]} - ${angle[j]})`;
      const flow = [
        expr`${g} * ${along} + ${b} * ${across}`,
        expr`${g} * ${across} - ${b} * ${along}`,
      ];
      inflows[i].push(flow);
      model.lessEqual(sumSquares(flow), rating ** 2, { name: `line ${index} at bus ${i}` });
    }
  });

  const supplied = (part: number): Expression[] =>
    inflows.map((flows) => sum(flows, (flow) => flow[part]));
  const cost = sum(generators, ({ cost }, g) => active[g].mul(cost[1]).add(cost[0]).mul(active[g]));
  model
    .minimize(cost)
    .equalEach(supplied(0), demand, { name: 'active balance' })
    .equalEach(
      supplied(1),
      loads.map(([, load]) => load),
      { name: 'reactive balance' },
    );
  return { model, voltage, angle, active, reactive, demand, cost };
}

export default (): Model => powerFlow(NETWORK).model;
