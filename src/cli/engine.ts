import { runInNewContext } from 'node:vm';
import type { CompiledProblem } from '../compile/compile.js';
import { highs } from '../highs/index.js';
import { hasChoices } from '../model/snapshot.js';
import type { Result } from '../result/result.js';
import type { Engine, EngineOutcome } from '../search/linear/engine.js';
import { linearFormOf } from '../search/linear/linear-form.js';
import type { Model } from '../solve/model.js';
import type { SolverFlags } from './solver-options.js';

/** A search of a linear model that takes longer than this is worth trying with HiGHS. */
const SLOW_SECONDS = 5;
const ABORTED: EngineOutcome = { limit: 'aborted', bound: -Infinity };

/**
 * HiGHS blocks, so no handler of Ctrl-C could run before it ends. Node can cut a script short on that
 * signal instead. The search already has the best point, and HiGHS is of no more use afterwards.
 */
export async function loadEngine(onInterrupt: () => void): Promise<Engine> {
  const engine = await highs();
  let isBroken = false;
  return {
    name: engine.name,
    solve(model, run): EngineOutcome {
      const solve = (): EngineOutcome => engine.solve(model, run);
      try {
        return isBroken ? ABORTED : runInNewContext('solve()', { solve }, { breakOnSigint: true });
      } catch (error) {
        isBroken = (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED';
        if (!isBroken) throw error;
        onInterrupt();
        return ABORTED;
      }
    },
  };
}

export function suggestEngine(
  model: Model,
  result: Result,
  flags: SolverFlags,
): string | undefined {
  const isSlow = result.seconds.solve > SLOW_SECONDS && !flags.engine && flags.method !== 'exact';
  if (!isSlow) return undefined;
  const problem = model.compile() as CompiledProblem;
  const isLinear = hasChoices(problem.snapshot)
    ? problem.hessianPattern.columns.length === 0
    : linearFormOf(problem);
  return isLinear
    ? 'This model is linear, so HiGHS may be quicker: run npm install highs, and add --engine highs.'
    : undefined;
}
