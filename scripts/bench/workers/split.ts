// Does what fresh.ts does, with stopwatches round the problem's and the factorisation's methods.
import { serve } from './job.js';
import { load, type Source } from './source.js';
import { spent, timed, watch, type Phase } from './stopwatch.js';

export type Split = Readonly<Record<Phase, number>>;

await serve(({ source, timeLimit }: { source: Source; timeLimit: number }): Split => {
  const model = timed('load', () => load(source));
  const problem = timed('compile', () => model.compile());
  watch('derivatives', problem, ['objective', 'constraints', 'gradient', 'jacobian', 'hessian']);
  const { innerIterations } = timed('rest', () => model.solve({ timeLimit }));
  if (innerIterations > 0 && !(spent.derivatives > 0 && spent.factor > 0)) {
    throw new Error('The solver went round the stopwatches, so its time cannot be split.');
  }
  return spent;
});
