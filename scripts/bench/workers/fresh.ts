// Reads or builds one model, compiles it and solves it, with nothing watching.
import { writeSolFile } from 'sharpopt/nl';
import { seconds, serve } from './job.js';
import { load, type Source } from './source.js';

export interface FreshAnswer {
  readonly status: string;
  readonly sense: number;
  readonly steps: number;
  readonly seconds: number;
  readonly startUpSeconds: number;
  readonly peakBytes: number;
}

await serve((job: { source: Source; sol: string; timeLimit: number }): FreshAnswer => {
  const start = seconds();
  const model = load(job.source);
  const result = model.solve({ timeLimit: Math.max(0, job.timeLimit - (seconds() - start)) });
  const measured = { seconds: seconds() - start, peakBytes: process.resourceUsage().maxRSS * 1024 };
  writeSolFile(job.sol, model, result);
  return {
    ...measured,
    status: result.status,
    sense: model.compile().sense,
    steps: result.innerIterations,
    startUpSeconds: start,
  };
});
