import type { Run } from '../../local/run.js';
import type { Problem } from '../../problem/problem.js';
import type { Incumbent } from './incumbent.js';
import type { Scheduler } from './scheduler.js';

/** What a search's history and its last step need of its local solves. */
export interface Polisher {
  readonly newtonSteps: number;
  /** Tries to turn the best point into a KKT point. */
  polish(): Generator<undefined, void>;
}

/** What the parts of one search share. Each member alone changes its own state. */
export interface SearchContext<Solves extends Polisher = Polisher> {
  readonly run: Pick<Run, 'settings' | 'clock' | 'history'>;
  readonly problem: Problem;
  readonly scheduler: Scheduler;
  readonly incumbent: Incumbent;
  readonly localSolves: Solves;
}
