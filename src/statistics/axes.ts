import { addScaled, rescale } from '../problem/vectors.js';
import type { Information, Move } from './information.js';

/** A constraint that a move changes by less than this share of its terms does not hold that move back. */
const UNCHANGED = 1e-9;

export interface HeldMove extends Move {
  /** Of the constraints that must stay active. */
  readonly changes: Float64Array;
  /** The length that it would have if nothing in it cancelled. */
  parts: number;
}

/** The moves that the active constraints allow. The covariance is the sum of each determined one's square. */
export interface Axes {
  readonly determined: readonly Float64Array[];
  /** Those that leave the fit as it is. */
  readonly undetermined: readonly Float64Array[];
}

/** Gram and Schmidt's process with pivoting, which uses the moves up. */
export function findAxes(moves: HeldMove[], information: Information): Axes {
  holdConstraints(moves);
  const determined: Float64Array[] = [];
  const shareLeft = (move: HeldMove): number =>
    Math.sqrt(information.product(move, move)) / move.parts;
  for (;;) {
    const axis = takeLargest(moves, shareLeft, information.rounding);
    if (!axis) return { determined, undetermined: moves.map(({ step }) => step) };
    const square = information.product(axis, axis);
    for (const move of moves) combine(move, -information.product(move, axis) / square, axis);
    rescale(axis.step, 1 / Math.sqrt(square));
    determined.push(axis.step);
  }
}

/** Each independent constraint costs one move, which keeps all the others from changing it. */
function holdConstraints(moves: HeldMove[]): void {
  const terms = moves[0]?.changes.map((_, i) =>
    moves.reduce((sum, { changes }) => sum + Math.abs(changes[i]), 0),
  );
  terms?.forEach((size, i) => {
    const pivot = takeLargest(moves, ({ changes }) => Math.abs(changes[i]), UNCHANGED * size);
    if (!pivot) return;
    for (const move of moves) {
      const factor = -move.changes[i] / pivot.changes[i];
      combine(move, factor, pivot);
      move.parts += Math.abs(factor) * pivot.parts;
    }
  });
}

function combine(target: HeldMove, factor: number, source: HeldMove): void {
  if (factor === 0) return;
  addScaled(target.step, factor, source.step);
  addScaled(target.image, factor, source.image);
  addScaled(target.changes, factor, source.changes);
}

function takeLargest(
  moves: HeldMove[],
  measure: (move: HeldMove) => number,
  floor: number,
): HeldMove | undefined {
  const sizes = moves.map(measure);
  const largest = sizes.reduce((most, size) => (size > most ? size : most), floor);
  return largest > floor ? moves.splice(sizes.indexOf(largest), 1)[0] : undefined;
}
