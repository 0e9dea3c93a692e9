import type { float, int } from '../platform/memory.js';
import type { Front } from './front.js';
import type { Pivots } from './pivots.js';

/** Eliminates a candidate whose column is trial column 0. The update is left pending. */
export function takeSingle(front: Front, pivots: Pivots, candidate: int, pivot: float): void {
  const k = front.eliminated;
  front.swapWithPanel(k, candidate);
  const entries = front.entries;
  const panel = front.panel;
  const variables = front.variables;
  const variableBase = front.variableBase;
  const mass = pivots.mass;
  const column = front.column(k);
  const trial = front.trial(0);
  const inverse = pivots.recordSingle(pivot);
  const weight = pivots.inheritance(front.variableAt(k), inverse);
  entries[column + k] = inverse;
  for (let i = k + 1, size = front.size; i < size; i++) {
    const entry = panel[trial + i];
    const multiplier = entry * inverse;
    entries[column + i] = multiplier;
    mass[variables[variableBase + i]] += weight * Math.abs(multiplier * entry);
  }
  front.eliminated = k + 1;
}

/** Eliminates two candidates whose columns are the trial columns. The update is left pending. */
export function takePair(front: Front, pivots: Pivots, candidate: int, partner: int): void {
  const k = front.eliminated;
  front.swapWithPanel(k, candidate);
  front.swapWithPanel(k + 1, partner === k ? candidate : partner);
  const entries = front.entries;
  const panel = front.panel;
  const column = front.column(k);
  const next = front.column(k + 1);
  const first = front.trial(0);
  const second = front.trial(1);
  const at = pivots.recordPair(
    front,
    panel[first + k],
    panel[first + k + 1],
    panel[second + k + 1],
  );
  const a = pivots.pairInverse[at];
  const b = pivots.pairInverse[at + 1];
  const c = pivots.pairInverse[at + 2];
  for (let i = k + 2, size = front.size; i < size; i++) {
    const u = panel[first + i];
    const v = panel[second + i];
    entries[column + i] = a * u + b * v;
    entries[next + i] = b * u + c * v;
    pivots.addPairMass(front.variableAt(i), a * u * u, b, c * v * v, u, v);
  }
  front.eliminated = k + 2;
}
