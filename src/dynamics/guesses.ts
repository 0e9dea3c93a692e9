import type { Snapshot } from '../model/snapshot.js';
import { guess, type Guess, type Start } from './guess.js';
import type { Integrator } from './integrator.js';
import type { System } from './system.js';

/** One guess is clearly better than another if their objectives differ by this share. */
const CLEARLY = 0.5;

/** The distinct guesses that one start gives, the most promising first. */
export class Guesses {
  private readonly kinds: Start['kind'][];
  private readonly known: Map<Start['kind'], Guess> = new Map();
  /** How many states each guess so far has flown. */
  private readonly given: Set<number> = new Set();

  constructor(
    private readonly system: System,
    private readonly integrators: readonly Integrator[],
    private readonly written: Snapshot,
    private readonly start: Start,
  ) {
    this.kinds = [...new Set([start.kind, 'usual', 'flown', 'held'] as const)];
  }

  *next(): Generator<undefined, { guess?: Guess }> {
    if (this.given.size === 0 && (yield* this.isHoldingBetter())) this.kinds.unshift('held');
    for (const kind of this.kinds) {
      const guess = yield* this.of(kind);
      if (this.given.has(guess.flown)) continue;
      this.given.add(guess.flown);
      return { guess };
    }
    return {};
  }

  *of(kind: Start['kind']): Generator<undefined, Guess> {
    const { system, integrators, written, start, known } = this;
    if (!known.has(kind))
      known.set(kind, yield* guess(system, integrators, written, { ...start, kind }));
    return known.get(kind) as Guess;
  }

  /** Where the controls are there to keep a system in place, it falls over in flight, and a solve from there may leave it so. */
  private *isHoldingBetter(): Generator<undefined, boolean> {
    const { definition, phases } = this.system;
    const { objective, sense } = definition;
    if (
      !objective ||
      this.start.kind !== 'usual' ||
      phases.every(({ controls }) => controls.length === 0)
    )
      return false;
    const usual = yield* this.of('usual');
    if (usual.flown === 0) return false;
    const [flown, held] = [usual, yield* this.of('held')].map(({ solution }) =>
      solution.value(objective),
    );
    return (sense === 'maximize' ? held - flown : flown - held) > CLEARLY * Math.abs(held);
  }
}
