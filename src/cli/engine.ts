import { setFlagsFromString } from 'node:v8';

/** Keeps the young generation at its first size, so that its pages are reused and not newly mapped. */
const SMALL_NURSERY = '--semi-space-growth-factor=1';
/** With no middle compiler tier, loops run slowly until the optimiser is done, so it gets less to do. */
const QUICK_OPTIMISER = '--no-turbo-loop-peeling --max-inlined-bytecode-size-cumulative=100';

/** By V8's major version, and only where measured: V8 prints an error for a flag it does not know. */
const FLAGS: Readonly<Record<string, string | undefined>> = {
  11: `${SMALL_NURSERY} ${QUICK_OPTIMISER}`,
  12: SMALL_NURSERY,
  13: SMALL_NURSERY,
};

/** Suits V8 to a process that solves once and exits. Call it before loading the solver. */
export function tuneEngine(): void {
  const flags = FLAGS[process.versions.v8.split('.')[0]];
  if (flags) setFlagsFromString(flags);
}
