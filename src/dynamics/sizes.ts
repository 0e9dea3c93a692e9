import { flatten } from '../compile/flatten.js';
import { MagnitudeEstimator } from '../compile/structure/magnitudes.js';
import { Constant, type Expression } from '../expression/expression.js';
import { replaceTotals, writeOut } from '../expression/rows.js';
import { Variable } from '../expression/symbols.js';
import type { Snapshot } from '../model/snapshot.js';
import { Functional, Signal } from '../model/trajectory-symbols.js';
import { placeTotals } from '../model/unroll.js';
import type { System } from './system.js';
import { Template } from './template.js';

/** Bounds that are this many times as far apart as a control seems to move say nothing of its size. */
const FENCE = 1e3;

/** What is known of a state or control before any solve: a typical value, and how far it moves, or NaN. */
export type Known = readonly [value: number, range: number];

/**
 * How far each variable, and then each signal of each phase, is likely to move. It is the usual dimensional analysis,
 * on a model that crosses each trajectory in one step. On a mesh, that would mistake an interval for a unit. `zeros`
 * are further expressions whose terms should balance.
 */
export function estimateSizes(
  system: System,
  written: Snapshot,
  x: ArrayLike<number>,
  knownOf: (signal: Signal) => Known,
  zeros: readonly Expression[] = [],
): number[] {
  const signals = system.phases.flatMap((phase) => phase.signals);
  const standIns = new Map(
    signals.map((signal, k) => [signal, new Variable(signal.owner, x.length + k, '', 0, 0, 0)]),
  );
  const durationOf = (symbol: Signal | Functional): Expression => {
    const { from, to } = system.phaseOf(symbol).trajectory;
    return lower(to.sub(from));
  };
  const lower = (expression: Expression): Expression =>
    Template.of(expression).copy((leaf) => {
      if (leaf instanceof Signal) return standIns.get(leaf) as Variable;
      if (!(leaf instanceof Functional)) return leaf;
      return leaf.call === 'integral'
        ? durationOf(leaf).mul(lower(leaf.argument))
        : lower(leaf.argument);
    });
  const rows = system.definition.constraints.map(({ body, lower: low, upper: high }) => ({
    body: lower(body),
    low,
    high,
  }));
  for (const zero of zeros) rows.push({ body: lower(zero), low: 0, high: 0 });
  for (const [signal, standIn] of standIns) {
    const { rate, initial, role } = signal;
    const first = initial && !(initial instanceof Constant) ? lower(initial) : knownOf(signal)[0];
    const change =
      role === 'time' ? durationOf(signal) : rate && durationOf(signal).mul(lower(rate));
    if (change) rows.push({ body: standIn.sub(first).sub(change), low: 0, high: 0 });
  }
  const roots = placeTotals(system.definition, [...rows.map(({ body }) => body), new Constant(0)]);
  const graph = flatten(replaceTotals(roots, (total) => writeOut(total, [0])));
  const joined = (own: ArrayLike<number>, of: (signal: Signal) => number): Float64Array =>
    Float64Array.from([...Array.from(own), ...signals.map(of)]);
  const limits = (side: 'low' | 'high'): Float64Array =>
    Float64Array.from(rows, (row) => (typeof row[side] === 'number' ? row[side] : 0));
  const start = joined(x, (signal) => knownOf(signal)[0]);
  const estimator = new MagnitudeEstimator(graph, {
    variableCount: start.length,
    constraintCount: rows.length,
    lower: joined(written.lower, () => -Infinity),
    upper: joined(written.upper, () => Infinity),
    constraintLower: limits('low'),
    constraintUpper: limits('high'),
  });
  const hints = joined(written.scales, (signal) => signal.scale ?? knownOf(signal)[1]);
  const estimate = (): number[] => {
    const { variables } = estimator.estimate(start, start, { ...written, integers: [] }, hints);
    return Array.from(hints, (hint, j) => hint || (variables[j] < Infinity && variables[j]) || 1);
  };
  // Bounds cap a size, and a control uses all the room between them unless they are mere fences. The other sizes then follow.
  const unbounded = estimate();
  signals.forEach(({ lower: least, upper: most, role, scale }, k) => {
    const widest = (role === 'control' ? FENCE : 1) * unbounded[x.length + k];
    if (most > least && most - least < widest) hints[x.length + k] = scale ?? most - least;
  });
  return estimate();
}
