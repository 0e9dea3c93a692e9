import { DEFAULT_METHOD } from '../methods/registry.js';
import type { Result } from '../result/result.js';
import type { Model } from '../solve/model.js';
import { VOCABULARY, type InternalOptions, type SolveOptions } from '../solve/options.js';
import type { Vocabulary } from '../vocabulary.js';
import { loadEngine } from './engine.js';
import { errorTerminal } from './output.js';
import { setParameters } from './parameters.js';
import { Progress, type Log } from './progress.js';
import type { SolverFlags } from './solver-options.js';

/** `npx` passes on the Ctrl-C that the terminal has also sent. Within this many ms, two are one. */
const ECHO_INTERVAL = 100;
/** What shells report for a process that SIGINT ended. */
const INTERRUPTED = 130;

const FLAG_VOCABULARY: Vocabulary = {
  maxIterations: '--max-iterations',
  timeLimit: '--time-limit',
  hasMethodOptions: false,
};

const interruption: AbortController = new AbortController();
let interruptedAt: number = 0;

export function isInterrupted(): boolean {
  return interruption.signal.aborted;
}

function interrupt(): void {
  if (!isInterrupted()) {
    interruptedAt = performance.now();
    interruption.abort();
  } else if (performance.now() - interruptedAt > ECHO_INTERVAL) {
    process.exit(INTERRUPTED);
  }
}

/** Solves with progress on a terminal. Ctrl-C ends the solve with the best point so far. */
export async function watchedSolve(
  model: Model,
  { set = [], engine: engineName, ...flags }: SolverFlags,
  log?: Log,
  vocabulary: Vocabulary = FLAG_VOCABULARY,
): Promise<Result> {
  setParameters(model, set);
  const engine = engineName && (await loadEngine(interrupt));
  const progress = new Progress(errorTerminal(), engineName ?? flags.method ?? DEFAULT_METHOD, log);
  try {
    return await solveUnder(progress, model, { ...flags, engine }, vocabulary);
  } finally {
    progress.close();
  }
}

/** One of several solves that share a line of progress. */
export function solveUnder(
  progress: Progress,
  model: Model,
  given: SolveOptions,
  vocabulary: Vocabulary = FLAG_VOCABULARY,
): Promise<Result> {
  const options: InternalOptions = {
    ...given,
    signal: interruption.signal,
    onIteration: (iteration): void => progress.note(iteration),
    [VOCABULARY]: vocabulary,
  };
  const solving = model.solveAsync(options);
  // Only now, after compiling: until there is a point to print, Ctrl-C should simply quit.
  if (!process.listeners('SIGINT').includes(interrupt)) process.on('SIGINT', interrupt);
  return solving;
}

/** Takes what has been spent already, such as on reading, off the time limit. */
export function withTimeLeft<Flags extends SolverFlags>(flags: Flags, spentSeconds: number): Flags {
  return { ...flags, timeLimit: Math.max(0, (flags.timeLimit ?? Infinity) - spentSeconds) };
}
