import type { Method } from '../local/method.js';
import type { Run } from '../local/run.js';
import type { Problem } from '../problem/problem.js';
import { Incumbent } from './incumbent.js';
import { LocalSolves } from './local-solves.js';
import { Scheduler } from './scheduler.js';

/** What the parts of one search share. Each member alone changes its own state. */
export interface SearchContext {
  readonly run: Run;
  readonly problem: Problem;
  readonly scheduler: Scheduler;
  readonly incumbent: Incumbent;
  readonly localSolves: LocalSolves;
}

export function createContext(run: Run, localSolver: Method, gap: number): SearchContext {
  const { problem } = run.workspace;
  const scheduler = new Scheduler(run.clock);
  const incumbent = new Incumbent(problem, gap, run.settings.tolerance);
  const localSolves = new LocalSolves(run, localSolver, scheduler, incumbent);
  return { run, problem, scheduler, incumbent, localSolves };
}
