import type { System } from '../../dynamics/system.js';
import type { Snapshot } from '../../model/snapshot.js';
import { seededRandom } from '../../problem/random.js';
import type { WarmStart } from '../../solve/options.js';
import type { FitModel } from '../fit-model.js';
import type { StartOptions } from '../starts/starts.js';
import { naturalValues } from './natural-values.js';
import { RelaxedFit, type Trial } from './relaxed-fit.js';
import type { Stack } from './several.js';

const RANDOM_STARTS = 12;
/** A random start lies within these powers of ten of a given or natural value. Rates are mostly faster than the data's span suggests. */
const DECADES = [-1, 2];
/** A fit that leaves less than this share of the data's variation is no false minimum of the usual kind. */
const WELL_EXPLAINED = 0.05;
/** Two starts have reached one minimum if their costs differ by less than this share. */
const SAME_COST = 0.02;

/** Finds where the solve of a fit of differential equations should begin. It tries other starts only until one does well. */
export function* findPath(
  fit: FitModel,
  stack: Stack,
  options: StartOptions,
): Generator<undefined, WarmStart | undefined> {
  const relaxed = new RelaxedFit(fit, stack);
  let best: Trial | undefined;
  for (const start of startsOf(fit, stack, relaxed.system, relaxed.written, options.seed)) {
    const trial = yield* relaxed.descend(start);
    const isRepeated =
      best !== undefined && Math.abs(trial.cost - best.cost) <= SAME_COST * best.cost;
    if (trial.cost < (best?.cost ?? Infinity)) best = trial;
    const isSmall = best !== undefined && best.cost <= WELL_EXPLAINED;
    if (
      (isSmall && best?.isNoise) ||
      (isRepeated && (isSmall || best?.isNoise)) ||
      options.isLate()
    )
      break;
  }
  if (!best) return undefined;
  for (const variable of fit.model.variables) variable.set({ start: best.x[variable.index] });
  return yield* relaxed.warmStartAt(best);
}

/** The user's own, then the natural values, and then random ones around both. */
function* startsOf(
  { unstarted }: FitModel,
  stack: Stack,
  system: System,
  written: Snapshot,
  seed: number,
): Generator<Float64Array> {
  if (unstarted.length === 0) yield written.start;
  const natural = naturalValues(system, written, stack);
  const own = written.start.slice();
  for (const { index } of unstarted) own[index] = natural[index];
  if (unstarted.length > 0) yield own;
  if (unstarted.length < own.length) yield natural;
  const random = seededRandom(seed);
  const [least, most] = DECADES;
  for (let count = 0; count < RANDOM_STARTS; count++) {
    yield (count % 2 ? own : natural).map(
      (value, j) => (value || natural[j]) * 10 ** (least + (most - least) * random()),
    );
  }
}
