// Builds one model, compiles it and solves it, with nothing watching.
import { writeSolFile } from 'sharpopt/nl';
import { seconds, serve } from './job.js';
import { load, type Source } from './source.js';

export interface FreshAnswer {
  readonly status: string;
  readonly sense: number;
  readonly steps: number;
  /** From the start of the process. */
  readonly seconds: number;
}

export interface MeasuredAnswer extends FreshAnswer {
  readonly objective: number;
  readonly peakBytes: number;
}

await serve((job: { source: Source; sol?: string; timeLimit: number }): MeasuredAnswer => {
  const model = load(job.source);
  const result = model.solve({ timeLimit: Math.max(0, job.timeLimit - seconds()) });
  const measured = { seconds: process.uptime(), peakBytes: process.resourceUsage().maxRSS * 1024 };
  if (job.sol) writeSolFile(job.sol, model, result);
  const { status, objective, innerIterations: steps } = result;
  return { ...measured, status, objective, steps, sense: model.compile().sense };
});
