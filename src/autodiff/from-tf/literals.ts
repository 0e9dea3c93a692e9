import { engine } from '../host.js';

/** Well above tfjs's own six. */
const MAXIMUM_RANK: number = 16;

/**
 * Recovers the doubles that tfjs rounds to float32 before a backend sees them. Just before it
 * converts a literal, tfjs asks its platform whether that is a typed array, and so shows it to us.
 */
export class Literals {
  private latest: unknown;
  /** The literal and the arrays inside it, which tfjs goes on to ask about. */
  private readonly parts: Set<unknown> = new Set();

  /** Runs `work` while watching what tfjs converts. */
  watch<T>(work: () => T): T {
    const { platform } = engine().ENV;
    const isTypedArray = (value: unknown): boolean => {
      if (!this.parts.has(value)) this.remember(value);
      return platform.isTypedArray(value);
    };
    engine().ENV.platform = Object.assign(Object.create(platform), { isTypedArray });
    try {
      return work();
    } finally {
      engine().ENV.platform = platform;
    }
  }

  /** The literal last seen if it rounds to these values, and otherwise the values themselves. */
  restore(values: ArrayLike<number>): number[] {
    const seen: unknown[] = [this.latest].flat(MAXIMUM_RANK);
    this.remember(undefined);
    const isSource =
      values instanceof Float32Array &&
      seen.length === values.length &&
      seen.every((value, i) => typeof value === 'number' && Math.fround(value) === values[i]);
    return isSource ? (seen as number[]) : Array.from(values);
  }

  private remember(literal: unknown): void {
    this.latest = literal;
    this.parts.clear();
    this.parts.add(literal);
    for (const part of this.parts) {
      if (!Array.isArray(part)) continue;
      for (const item of part) if (Array.isArray(item)) this.parts.add(item);
    }
  }
}
