import type { CompiledProblem } from '../../compile/compile.js';
import { shapeOf } from '../../convexity/shape.js';
import { decideTree, type TreeProposal } from '../../verdict/branch-and-bound.js';
import { LIBRARY_VOCABULARY } from '../../vocabulary.js';
import type { Journal } from '../continuous/journal.js';
import type { SearchSolution } from '../solution.js';
import type { Incumbent } from './incumbent.js';
import type { Scheduler } from './scheduler.js';
import type { TreeLimits } from './tree.js';

/** What the parts of one search share. Each member alone changes its own state. */
export interface TreeContext {
  readonly journal: Journal;
  readonly problem: CompiledProblem;
  readonly scheduler: Scheduler;
  readonly incumbent: Incumbent;
}

export interface Polisher {
  /** Tries to turn the best point into a KKT point. */
  polish(): Generator<undefined, void>;
}

export interface SearchContext<Solves extends Polisher = Polisher> extends TreeContext {
  readonly localSolves: Solves;
}

/** What a tree has shown. */
export interface Proof extends Pick<TreeProposal, 'bound' | 'isRigorous' | 'obstacle'> {
  readonly tree?: {
    readonly examined: number;
    readonly limitReached: keyof TreeLimits | undefined;
  };
}

/** Hands the best point and the bound to the verdict. */
export function conclude(context: TreeContext, { tree, ...proof }: Proof): SearchSolution {
  const { problem, incumbent, scheduler, journal } = context;
  const best = incumbent.best();
  const proposal: TreeProposal = {
    ...proof,
    best,
    allowance: incumbent.allowance,
    hasIntegers: incumbent.integers.length > 0,
    limit: scheduler.limit,
    boxLimit: tree?.limitReached && (tree.limitReached === 'bytes' ? 'memory' : tree.examined),
  };
  const vocabulary = journal.settings.vocabulary ?? LIBRARY_VOCABULARY;
  return { ...best, ...decideTree(problem, proposal, () => shapeOf(problem), vocabulary) };
}
