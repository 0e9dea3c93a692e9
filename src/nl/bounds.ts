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
  /** The variable that a row is complementary to, by row. Such a row has no limits of its own. */
  readonly partners: Map<number, number>;
}

export function readBounds(
  scanner: Scanner,
  count: number,
  describe: (index: number) => string,
  /** Reads as many of the first as it can, and counts them. */
  skim: (bounds: Bounds) => number,
  /** How many variables a row may be paired with. */
  partnerCount: number = 0,
): Bounds {
  scanner.endRecord();
  const bounds = {
    lower: floats(count),
    upper: floats(count),
    partners: new Map<number, number>(),
  };
  for (let index = skim(bounds); index < count; index++) {
    const kind = scanner.key() - ZERO;
    let lower = -Infinity;
    let upper = Infinity;
    if (kind === BoundKind.Complementary && partnerCount > 0) {
      bounds.partners.set(index, readPartner(scanner, partnerCount, describe(index)));
    } else if (kind < BoundKind.Range || kind > BoundKind.Equal) {
      scanner.fail(
        `expected the bounds of ${describe(index)}, but found ${describeKey(kind + ZERO)}.`,
      );
    } else if (kind !== BoundKind.Upper && kind !== BoundKind.Free) lower = scanner.real();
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

/** The record says which of the variable's bounds are finite, which those say too, and then counts the variable from 1. */
function readPartner(scanner: Scanner, count: number, owner: string): number {
  scanner.integer();
  const position = scanner.integer();
  if (position >= 1 && position <= count) return position - 1;
  return scanner.fail(`${owner} is complementary to variable ${position}, but there are ${count}.`);
}
