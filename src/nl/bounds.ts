import { floats } from '../wasm/arena.js';
import { ZERO } from './read/characters.js';
import { describeKey, type Scanner } from './read/scanner.js';

/** The kinds of record in the `b` and `r` segments. The file holds them as digits. */
export enum BoundKind {
  Range,
  Upper,
  Lower,
  Free,
  Equal,
  Complementary,
}

export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export function readBounds(
  scanner: Scanner,
  count: number,
  describe: (index: number) => string,
  /** Reads as many of the first as it can, and counts them. */
  skim: (bounds: Bounds) => number,
): Bounds {
  scanner.endRecord();
  const bounds = { lower: floats(count), upper: floats(count) };
  for (let index = skim(bounds); index < count; index++) {
    const kind = scanner.key() - ZERO;
    let lower = -Infinity;
    let upper = Infinity;
    if (kind < BoundKind.Range || kind > BoundKind.Equal) reject(scanner, kind, describe(index));
    if (kind !== BoundKind.Upper && kind !== BoundKind.Free) lower = scanner.real();
    if (kind <= BoundKind.Upper) upper = scanner.real();
    if (kind === BoundKind.Equal) upper = lower;
    if (lower > upper || lower === Infinity || upper === -Infinity) {
      scanner.fail(
        `no value lies between the lower bound ${lower} and the upper bound ${upper} of ${describe(index)}.`,
      );
    }
    bounds.lower[index] = lower;
    bounds.upper[index] = upper;
    scanner.endRecord();
  }
  return bounds;
}

function reject(scanner: Scanner, kind: number, owner: string): never {
  return scanner.fail(
    kind === BoundKind.Complementary
      ? `complementarity constraints are not supported, and ${owner} is part of one.`
      : `expected the bounds of ${owner}, but found ${describeKey(kind + ZERO)}.`,
  );
}
