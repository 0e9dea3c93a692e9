import { DEFAULT_METHOD } from '../methods/registry.js';
import type { Result } from '../result/result.js';
import type { Model } from '../solve/model.js';
import { loadModel } from './load.js';
import { Progress } from './progress.js';
import type { SolverFlags } from './solver-options.js';

/** `npx` passes on the Ctrl-C that the terminal has also sent. Within this many ms, two are one. */
const ECHO_INTERVAL = 100;
/** What shells report for a process that SIGINT ended. */
const INTERRUPTED = 130;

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
  flags: SolverFlags,
  isLogging: boolean = false,
): Promise<Result> {
  const progress = new Progress(process.stderr, flags.method ?? DEFAULT_METHOD, isLogging);
  try {
    const solving = model.solveAsync({
      ...flags,
      signal: interruption.signal,
      onIteration: (iteration): void => progress.note(iteration),
    });
    // Only now, after compiling: until there is a point to print, Ctrl-C should simply quit.
    if (!process.listeners('SIGINT').includes(interrupt)) process.on('SIGINT', interrupt);
    return await solving;
  } finally {
    progress.close();
  }
}

export interface SolvedFile {
  readonly model: Model;
  readonly result: Result;
  readonly readSeconds: number;
}

/** Reads and solves. The time limit covers both. */
export async function solveFile(
  path: string,
  flags: SolverFlags,
  isLogging: boolean = false,
): Promise<SolvedFile> {
  const started = performance.now();
  const model = await loadModel(path);
  const readSeconds = (performance.now() - started) / 1000;
  const timeLimit = Math.max(0, (flags.timeLimit ?? Infinity) - readSeconds);
  const result = await watchedSolve(model, { ...flags, timeLimit }, isLogging);
  return { model, result, readSeconds };
}
