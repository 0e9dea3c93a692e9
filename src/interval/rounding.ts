// JavaScript rounds to nearest only, so each result is moved outward by at least its error.

/** Stands in for the relative step where a result may have underflowed. It is not subnormal. */
const UNDERFLOW = 1e-300;
/**
 * The relative error allowed to `Math` functions: 64 units in the last place or more. The language
 * promises no accuracy, but the libraries that engines use stay within a few units.
 */
const LIBRARY_ERROR = 2 ** -46;

function below(value: number, share: number): number {
  return value === Infinity
    ? Number.MAX_VALUE * (1 - share)
    : value - (Math.abs(value) * share + UNDERFLOW);
}

/** At most the true value of a correctly rounded result. */
export function down(value: number): number {
  return below(value, Number.EPSILON);
}

export function up(value: number): number {
  return -below(-value, Number.EPSILON);
}

/** At most the true value of a `Math` function's result. */
export function libraryDown(value: number): number {
  return below(value, LIBRARY_ERROR);
}

export function libraryUp(value: number): number {
  return -below(-value, LIBRARY_ERROR);
}

/** Knuth's two-sum gives the error itself, so an exact sum stays exact. */
export function addDown(a: number, b: number): number {
  const sum = a + b;
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB) >= 0 ? sum : down(sum);
}

export function addUp(a: number, b: number): number {
  return -addDown(-a, -b);
}

/** 0·∞ is 0: an infinite end stands for finite numbers of any size. */
export function multiplyDown(a: number, b: number): number {
  if (a === 0 || b === 0) return 0;
  const product = a * b;
  const isExact = a === 1 || a === -1 || b === 1 || b === -1 || (isShort(a) && isShort(b));
  if (isExact && product < Infinity) return product;
  return a > 0 === b > 0 ? Math.max(0, down(product)) : down(product);
}

export function multiplyUp(a: number, b: number): number {
  return -multiplyDown(-a, b);
}

/** For b ≥ 0, with a/0 and a/∞ taken as limits. */
export function divideDown(a: number, b: number): number {
  if (a === 0) return 0;
  if (b === 0) return a > 0 ? down(Infinity) : -Infinity;
  if (b === Infinity) return a === -Infinity ? a : 0;
  const quotient = a / b;
  if (isShort(quotient) && isShort(b) && quotient * b === a && quotient < Infinity) return quotient;
  return a > 0 ? Math.max(0, down(quotient)) : down(quotient);
}

export function divideUp(a: number, b: number): number {
  return -divideDown(-a, b);
}

/** Whether 24 bits hold the number. The product of two such numbers is exact. */
export function isShort(value: number): boolean {
  return Math.fround(value) === value;
}

/** At least the rounding error of that many sums and products whose terms' sizes add up to `size`. */
export function roundingError(operations: number, size: number): number {
  return (operations + 2) * Number.EPSILON * size + UNDERFLOW;
}
