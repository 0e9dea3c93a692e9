import type { float, int } from '../platform/memory.js';
import type { Front } from './front.js';
import { LEAST_DETERMINANT, type Pivots, UNDERFLOW } from './pivots.js';

/** Up to this size, the calls and copies of the panel method cost more than its arithmetic. */
export const SMALL_FRONT: int = 24;

/**
 * Eliminates in place for as long as the next candidate, its strongest partner or the two together
 * are plainly a pivot of the given quality. Doubtful cases are left to the full search.
 */
export function eliminateInPlace(front: Front, pivots: Pivots, quality: float): void {
  const entries = front.entries;
  const size = front.size;
  const candidates = front.candidates;
  let exchanged = false;
  while (front.eliminated < candidates) {
    const k = front.eliminated;
    const column = front.column(k);
    let largest: float = 0;
    let partner = -1;
    for (let i = k + 1; i < size; i++) {
      const magnitude = Math.abs(entries[column + i]);
      if (magnitude > largest) largest = magnitude;
    }
    const magnitude = Math.abs(entries[column + k]);
    if (magnitude >= quality * largest && magnitude > pivots.diagonalNoise(front.variableAt(k))) {
      takeSingle(front, pivots, column);
      exchanged = false;
      continue;
    }
    let strongest = quality * largest;
    for (let i = k + 1; i < candidates; i++) {
      if (!(Math.abs(entries[column + i]) > strongest)) continue;
      strongest = Math.abs(entries[column + i]);
      partner = i;
    }
    if (partner < 0 || exchanged) break;
    if (partner > k + 1) front.swap(k + 1, partner);
    if (isGoodPair(front, pivots, column, largest, quality)) takePair(front, pivots, column);
    else {
      front.swap(k, k + 1);
      exchanged = true;
    }
  }
  front.applied = front.eliminated;
}

/** Judges the next two candidates. `largest` bounds the first one's column. */
function isGoodPair(
  front: Front,
  pivots: Pivots,
  column: int,
  largest: float,
  quality: float,
): boolean {
  const entries = front.entries;
  const k = front.eliminated;
  const next = column + front.size - k - 1;
  let nextLargest: float = 0;
  for (let i = k + 2, size = front.size; i < size; i++) {
    const magnitude = Math.abs(entries[next + i]);
    if (magnitude > nextLargest) nextLargest = magnitude;
  }
  const b = Math.abs(entries[column + k + 1]);
  const a = Math.abs(entries[column + k]) + pivots.diagonalNoise(front.variableAt(k));
  const c = Math.abs(entries[next + k + 1]) + pivots.diagonalNoise(front.variableAt(k + 1));
  // A lower bound, whatever the signs and the rounding errors of the diagonals.
  const determinant = b * b - a * c;
  return (
    determinant > LEAST_DETERMINANT * b * b + UNDERFLOW &&
    determinant >= quality * (c * largest + b * nextLargest) &&
    determinant >= quality * (b * largest + a * nextLargest)
  );
}

function takeSingle(front: Front, pivots: Pivots, column: int): void {
  const entries = front.entries;
  const variables = front.variables;
  const variableBase = front.variableBase;
  const mass = pivots.mass;
  const size = front.size;
  const k = front.eliminated;
  const inverse = pivots.recordSingle(entries[column + k]);
  const weight = pivots.inheritance(variables[variableBase + k], inverse);
  entries[column + k] = inverse;
  for (let j = k + 1, target = column; j < size; j++) {
    target += size - j;
    const entry = entries[column + j];
    if (entry === 0) continue;
    const multiplier = entry * inverse;
    for (let i = j; i < size; i++) entries[target + i] -= multiplier * entries[column + i];
    entries[column + j] = multiplier;
    mass[variables[variableBase + j]] += weight * Math.abs(multiplier * entry);
  }
  front.eliminated = k + 1;
}

function takePair(front: Front, pivots: Pivots, column: int): void {
  const entries = front.entries;
  const size = front.size;
  const k = front.eliminated;
  const next = column + size - k - 1;
  const at = pivots.recordPair(
    front,
    entries[column + k],
    entries[column + k + 1],
    entries[next + k + 1],
  );
  const a = pivots.pairInverse[at];
  const b = pivots.pairInverse[at + 1];
  const c = pivots.pairInverse[at + 2];
  for (let j = k + 2, target = next; j < size; j++) {
    target += size - j;
    const u = entries[column + j];
    const v = entries[next + j];
    if (u === 0 && v === 0) continue;
    const first = a * u + b * v;
    const second = b * u + c * v;
    for (let i = j; i < size; i++) {
      entries[target + i] -= first * entries[column + i] + second * entries[next + i];
    }
    entries[column + j] = first;
    entries[next + j] = second;
    pivots.addPairMass(front.variableAt(j), a * u * u, b, c * v * v, u, v);
  }
  front.eliminated = k + 2;
}
