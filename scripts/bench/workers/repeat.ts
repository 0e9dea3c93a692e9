// Solves one small problem many times, with the statistics of `ipopt_nl --repeat`.
import { writeSolFile, type SolResult } from 'sharpopt/nl';
import { SMALL_PROBLEMS, type SmallName } from '../small-problems.js';
import { median } from '../statistics.js';
import { seconds, serve } from './job.js';
import { prepareSlsqp } from './slsqp.js';
import { load } from './source.js';

export interface Times {
  readonly bestSeconds: number;
  readonly medianSeconds: number;
}

interface Job {
  readonly name: SmallName;
  readonly solver: 'sharpopt' | 'slsqp';
  readonly repeat: number;
  readonly sol: string;
}

await serve(async ({ name, solver, repeat, sol }: Job): Promise<Times> => {
  const model = load({ small: name });
  const solve: () => SolResult =
    solver === 'slsqp'
      ? await prepareSlsqp(SMALL_PROBLEMS[name], model.compile())
      : () => model.solve();
  const times: number[] = [];
  while (times.length < repeat) {
    const start = seconds();
    const result = solve();
    times.push(seconds() - start);
    if (times.length === repeat) writeSolFile(sol, model, result);
  }
  const warm = times.slice(Math.floor(repeat / 2));
  return { bestSeconds: Math.min(...warm), medianSeconds: median(warm) };
});
