import { Variable } from '../expression/symbols.js';
import { topologicalOrder } from '../expression/traverse.js';
import { withConstraints, type Snapshot } from '../model/snapshot.js';
import { listSome } from '../verdict/messages.js';
import type { Finding } from '../verdict/proposal.js';
import { isStuck } from '../verdict/status.js';
import { constraintStates } from './constraint-states.js';

/** A bound of a variable that takes part in a conflict. */
export interface Bound {
  readonly variable: string;
  readonly side: 'lower' | 'upper';
}

/** Constraints that cannot all hold within these bounds. Without any one of the constraints, the rest can. */
export interface Conflict {
  readonly constraints: readonly string[];
  readonly bounds: readonly Bound[];
  /** Present if the constraints could hold with fractions: the integer variables in them. */
  readonly integers?: readonly string[];
  /** Present if there are any: the variables in the constraints that `oneOf` or `orZero` restricts. */
  readonly discrete?: readonly string[];
}

/** @internal */
export type TrialResult = Pick<Finding, 'status' | 'isFeasible' | 'isProved' | 'x' | 'violated'>;

/** @internal The least violated point that a solve found. */
export type Evidence = Pick<Finding, 'x' | 'violated'>;

/** @internal Looks for a feasible point of a model, from a start. Returns nothing if it may not. */
export type Trial = (
  model: Snapshot,
  start: Float64Array,
) => Generator<undefined, TrialResult | undefined>;

type Side = { readonly variable: Variable; readonly side: Bound['side'] };

/**
 * @internal Narrows an infeasible model down, by leaving parts out. A model with integers or gaps is tried without
 * them first, since such a conflict is far quicker to find. Returns nothing unless every test was clear.
 */
export function* findConflict(
  model: Snapshot,
  evidence: Evidence,
  trial: Trial,
): Generator<undefined, Conflict | undefined> {
  if (model.integers.length === 0 && !model.allowed)
    return yield* narrowFrom(model, evidence, trial);
  const relaxed = { ...model, integers: [], allowed: undefined };
  const found = yield* trial(
    { ...withConstraints(relaxed, model.definition.constraints), off: model.off },
    Float64Array.from(evidence.x),
  );
  if (!found) return undefined;
  return yield* found.status === 'infeasible'
    ? narrowFrom(relaxed, found, trial)
    : narrowFrom(model, evidence, trial);
}

/** Where the violation is least, the constraints that conflict are among the violated ones. */
function* narrowFrom(
  model: Snapshot,
  evidence: Evidence,
  trial: Trial,
): Generator<undefined, Conflict | undefined> {
  const x = Float64Array.from(evidence.x);
  const states = constraintStates(model, x, evidence.violated);
  const on = [...states.keys()].filter((i) => states[i].state !== 'off');
  const violated = on.filter((i) => states[i].state === 'violated');
  for (const suspects of violated.length < on.length ? [violated, on] : [on]) {
    const search = new Narrowing(
      model,
      suspects.toSorted((a, b) => states[a].violation - states[b].violation),
      x,
      trial,
    );
    if (yield* search.conflicts()) return yield* search.narrow();
  }
  return undefined;
}

/** @internal */
export function describeConflict({ constraints, bounds, integers, discrete }: Conflict): string {
  const names = listSome(constraints, (name) => JSON.stringify(name));
  const sides = listSome(
    bounds,
    ({ variable, side }) => `the ${side} bound of ${JSON.stringify(variable)}`,
  );
  const whole = integers && `whole values of ${listSome(integers, (name) => JSON.stringify(name))}`;
  const listed =
    discrete && `the allowed values of ${listSome(discrete, (name) => JSON.stringify(name))}`;
  const given = [sides, whole, listed].filter(Boolean).join(' and ');
  const within = given && `, given ${given}`;
  return constraints.length === 1
    ? `The constraint ${names} cannot hold${within}.`
    : `The constraints ${names} conflict${within}. Without any one of them, the rest can hold.`;
}

class Narrowing {
  private readonly model: Snapshot;
  private readonly dropped: Set<number | Side> = new Set();
  private sides: Side[] = [];
  /** Whether a test ended neither feasible nor infeasible. */
  private isUnclear: boolean = false;
  private hasStopped: boolean = false;

  /** The least likely suspects come first. */
  constructor(
    private readonly whole: Snapshot,
    private readonly suspects: readonly number[],
    private readonly x: Float64Array,
    private readonly trial: Trial,
  ) {
    this.model = withConstraints(
      whole,
      suspects.map((i) => whole.definition.constraints[i]),
    );
  }

  *narrow(): Generator<undefined, Conflict | undefined> {
    const { whole, suspects, dropped } = this;
    yield* this.dropFrom([...suspects.keys()]);
    if (this.isUnclear) return undefined;
    // A bound that keeps a function defined leaves a test unclear, and rightly stays.
    this.sides = this.variables().flatMap((variable) =>
      (['lower', 'upper'] as const)
        .filter((side) => Number.isFinite(whole[side][variable.index]))
        .map((side) => ({ variable, side })),
    );
    if (this.sides.length > 0) yield* this.tryToDrop(this.sides);
    if (this.hasStopped) return undefined;
    const integers = this.integers().map((j) => whole.definition.variables[j].name);
    const discrete = this.variables().flatMap(({ index, name }) =>
      whole.allowed?.has(index) ? [name] : [],
    );
    const rows = suspects.filter((_, k) => !dropped.has(k)).sort((a, b) => a - b);
    return {
      constraints: rows.map((i) => whole.definition.constraints[i].name),
      bounds: this.sides
        .filter((each) => !dropped.has(each))
        .map(({ variable, side }) => ({ variable: variable.name, side })),
      ...(integers.length > 0 && { integers }),
      ...(discrete.length > 0 && { discrete }),
    };
  }

  /** One start may be caught where another is not, so a conflict needs a proof, or both to fail. */
  *conflicts(): Generator<undefined, boolean> {
    const part = this.remainder();
    let hasFailed = false;
    for (const start of [this.x, this.whole.start]) {
      const { status = 'aborted', isFeasible, isProved } = (yield* this.trial(part, start)) ?? {};
      if (isFeasible) return false;
      if (isProved) return true;
      hasFailed ||= status === 'infeasible';
      this.hasStopped ||= !isStuck(status) && status !== 'evaluation-error';
    }
    this.isUnclear ||= !hasFailed || this.hasStopped;
    return hasFailed && !this.hasStopped;
  }

  private *dropFrom(parts: readonly (number | Side)[]): Generator<undefined, void> {
    if (parts.length < 2) return;
    const half = Math.ceil(parts.length / 2);
    yield* this.tryToDrop(parts.slice(0, half));
    yield* this.tryToDrop(parts.slice(half));
  }

  private *tryToDrop(parts: readonly (number | Side)[]): Generator<undefined, void> {
    if (this.hasStopped) return;
    const { isUnclear } = this;
    for (const part of parts) this.dropped.add(part);
    if (yield* this.conflicts()) return;
    for (const part of parts) this.dropped.delete(part);
    // Only the test of a single part vouches for anything.
    if (parts.length > 1) this.isUnclear = isUnclear || this.hasStopped;
    yield* this.dropFrom(parts);
  }

  /** Variables that no remaining constraint reads are fixed, so that they cost nothing. */
  private remainder(): Snapshot {
    const { model, dropped, x } = this;
    const ends = { lower: x.slice(), upper: x.slice() };
    for (const { index } of this.variables()) {
      ends.lower[index] = model.lower[index];
      ends.upper[index] = model.upper[index];
    }
    for (const { variable, side } of this.sides.filter((each) => dropped.has(each))) {
      ends[side][variable.index] = side === 'lower' ? -Infinity : Infinity;
    }
    return {
      ...model,
      ...ends,
      integers: this.integers(),
      off: [...this.suspects.keys()].filter((k) => dropped.has(k)),
    };
  }

  private integers(): number[] {
    const isInteger = new Set(this.whole.integers);
    return this.variables()
      .map(({ index }) => index)
      .filter((j) => isInteger.has(j));
  }

  private variables(): Variable[] {
    const bodies = this.model.definition.constraints
      .filter((_, k) => !this.dropped.has(k))
      .map(({ body }) => body);
    return topologicalOrder(bodies)
      .filter((node) => node instanceof Variable)
      .sort((a, b) => a.index - b.index);
  }
}
