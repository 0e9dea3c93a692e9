import type { Box, FactorableProgram } from '../../interval/program.js';
import { commonStepOf, WHOLE_TOLERANCE } from '../../interval/whole.js';
import { ACCUMULATED_ROUNDING } from '../../verdict/tolerances.js';

/** What is left of a weight after cancelling is 0 below this share. */
const CANCELLED = 1e-11;
/** Each elimination passes over every row, so it gives up after this many entries: some tenths of a second. */
const MOST_WORK = 3e5;

/** lower ≤ Σ weight·x ≤ upper, where rounding may have moved the limits by `error`. */
interface LinearRow {
  readonly terms: Map<number, number>;
  lower: number;
  upper: number;
  error: number;
}

/**
 * Whether divisibility rules the linear rows out, as it does n = 2a with n = 2b + 1. Without bounds,
 * branching never shows that. Equalities are eliminated by changes of variables that keep whole numbers
 * whole, as in Hermite's normal form. In between, limits are rounded and parallel rows are merged.
 */
export function* hasNoWholeSolution(
  program: FactorableProgram,
  box: Box,
): Generator<undefined, boolean> {
  const { isWhole } = program;
  const hasContinuous = ({ terms }: LinearRow): boolean =>
    [...terms.keys()].some((j) => !isWhole[j]);
  let rows = linearRows(program, box);
  for (let work = 0; work < MOST_WORK;) {
    yield;
    rows = mergeParallel(rows.map((row) => normalise(row, !hasContinuous(row))));
    if (rows.some(({ lower, upper, error }) => lower > upper + 2 * error)) return true;
    const equalities = rows.filter(
      (row) => row.terms.size > 0 && row.upper - row.lower <= 2 * row.error,
    );
    const equality =
      equalities.find(hasContinuous) ??
      equalities.find(({ terms }) => [...terms.values()].every(Number.isInteger));
    if (!equality) break;
    eliminate(equality, rows, isWhole);
    work += rows.reduce((total, { terms }) => total + terms.size, 0);
  }
  return false;
}

function linearRows(
  { nodes, rows, limits, variableCount }: FactorableProgram,
  box: Box,
): LinearRow[] {
  const found = rows.flatMap((node, i): LinearRow[] => {
    const { operands, weights, constant } = nodes[node];
    if (operands.some((operand) => operand >= variableCount)) return [];
    const { lower, upper } = limits[i].sub(constant);
    const size = Math.min(Math.abs(lower), Math.abs(upper)) + constant.magnitude;
    const terms = new Map(operands.map((j, e) => [j, weights[e].middle]));
    return size < Infinity ? [{ terms, lower, upper, error: ACCUMULATED_ROUNDING * size }] : [];
  });
  const bounds = box.map(({ lower, upper }, j) => ({
    terms: new Map([[j, 1]]),
    lower,
    upper,
    error: 0,
  }));
  return [...found, ...bounds.filter(({ lower, upper }) => lower > -Infinity || upper < Infinity)];
}

/** Divides a row by its first weight. Over integer variables it gets whole weights with no common divisor, and whole limits. */
function normalise(row: LinearRow, isWhole: boolean): LinearRow {
  const entries = [...row.terms].sort(([a], [b]) => a - b);
  if (entries.length === 0) return row;
  const first = entries[0][1];
  const step = isWhole ? commonStepOf([...row.terms.values()]) : undefined;
  // The step is only nearly common. Over an open range, what it leaves could add up to anything.
  const hasStep =
    !!step && entries.every(([, weight]) => isMultiple(weight, first / Math.round(first / step)));
  const divisor = hasStep ? first / Math.round(Math.abs(first) / step) : first;
  const terms = new Map(
    entries.map(([j, weight]) => [j, hasStep ? Math.round(weight / divisor) : weight / divisor]),
  );
  const [lower, upper] = [row.lower / divisor, row.upper / divisor].sort((a, b) =>
    a < b ? -1 : 1,
  );
  const error = row.error / Math.abs(divisor);
  if (!hasStep) return { terms, lower, upper, error };
  const room = (limit: number): number =>
    WHOLE_TOLERANCE + error + ACCUMULATED_ROUNDING * Math.abs(limit);
  return {
    terms,
    lower: Math.ceil(lower - room(lower)),
    upper: Math.floor(upper + room(upper)),
    error: 0,
  };
}

function isMultiple(value: number, step: number): boolean {
  return (
    Math.abs(value - step * Math.round(value / step)) <= ACCUMULATED_ROUNDING * Math.abs(value)
  );
}

/** A row without terms is merged with one that says its value is 0. */
function mergeParallel(rows: readonly LinearRow[]): LinearRow[] {
  const merged = new Map([
    ['', { terms: new Map<number, number>(), lower: 0, upper: 0, error: 0 }],
  ]);
  for (const row of rows) {
    const key = [...row.terms].join(';');
    const { lower, upper, error } = merged.get(key) ?? row;
    merged.set(key, {
      terms: row.terms,
      lower: Math.max(lower, row.lower),
      upper: Math.min(upper, row.upper),
      error: Math.max(error, row.error),
    });
  }
  return [...merged.values()];
}

/** Solves the equality for one variable. If no integer variable has the weight 1, it takes a step of Euclid's algorithm instead. */
function eliminate(equality: LinearRow, rows: readonly LinearRow[], isWhole: Uint8Array): void {
  const entries = [...equality.terms].sort(([, a], [, b]) => Math.abs(a) - Math.abs(b));
  const [pivot, weight] = entries.findLast(([j]) => !isWhole[j]) ?? entries[0];
  const isSolvable = !isWhole[pivot] || Math.abs(weight) === 1;
  const { lower, upper, error } = equality;
  const value = isSolvable ? (lower + upper) / 2 / weight : 0;
  for (const row of rows) {
    const factor = row.terms.get(pivot);
    if (factor === undefined) continue;
    for (const [j, other] of entries) {
      if (j === pivot && !isSolvable) continue;
      const change = factor * (isSolvable ? other / weight : Math.round(other / weight));
      const sum = (row.terms.get(j) ?? 0) - change;
      if (Math.abs(sum) > CANCELLED * Math.abs(change)) row.terms.set(j, sum);
      else row.terms.delete(j);
    }
    row.lower -= factor * value;
    row.upper -= factor * value;
    row.error +=
      Math.abs(factor) * (error / Math.abs(weight) + ACCUMULATED_ROUNDING * Math.abs(value));
  }
}
