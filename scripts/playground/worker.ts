// Compiles, solves and traces the picture, so that the page has only to draw.
import { Fit, type Model, type Result } from 'sharpopt';
import { fitsOf } from '../../src/report/fits.js';
import { listedProblem } from '../../src/report/trajectories.js';
import { evaluate, SourceError } from './evaluate.js';
import type { Failed, Job, Request, Setting, Solved } from './messages.js';
import { Scenery } from './scenery.js';

/** Seconds. A slider should not wait long on a method that is still proving its bound. */
const TIME_LIMIT = 5;
const SUMMARY_ROWS = 12;

interface Loaded {
  readonly run: number;
  readonly model: Model;
  readonly fit?: Fit;
  readonly parameters: readonly Setting[];
  readonly scenery: Scenery;
}

let loaded: Loaded | undefined;
let previous: Result | undefined;
let running: AbortController | undefined;

async function load({ run, source, table }: Job): Promise<Loaded> {
  previous = undefined;
  const model = await evaluate(source, table);
  if (model instanceof Fit) {
    return { run, model: model.model, fit: model, parameters: [], scenery: new Scenery() };
  }
  const parameters = model.parameters.map(({ name, value }) => ({ name, value }));
  return { run, model, parameters, scenery: new Scenery() };
}

async function solve(job: Job, signal: AbortSignal): Promise<Solved> {
  if (loaded?.run !== job.run) loaded = await load(job);
  const { model, parameters, scenery } = loaded;
  const { method, values } = job;
  for (const [position, value] of values) model.parameters[position].set(value);
  const warmStart = previous?.method === method ? previous : undefined;
  const result = await model.solveAsync({ method, timeLimit: TIME_LIMIT, warmStart, signal });
  const { status, objective, innerIterations, seconds } = result;
  previous = status === 'optimal' ? result : undefined;
  const effort = `${innerIterations} steps, ${(1000 * seconds.total).toFixed(1)} ms`;
  const fit = loaded.fit?.at(result);
  const [picture] = fit ? fitsOf([result], fit) : [];
  return {
    kind: 'solved',
    status,
    headline: fit
      ? [fit.message, ...fit.findings.warnings].join(' ')
      : `f = ${objective.toPrecision(6)} · ${warmStart ? 'warm' : 'cold'} start: ${effort}`,
    summary: fit?.summary() ?? result.summary({ rows: SUMMARY_ROWS }),
    scene: picture
      ? { fit: picture }
      : scenery.compose(listedProblem(model, [result]), result, warmStart !== undefined),
    parameters,
  };
}

function failure(error: unknown): Failed {
  return error instanceof SourceError
    ? { kind: 'failed', message: error.message, place: error.place }
    : { kind: 'failed', message: String(error) };
}

addEventListener('message', async ({ data }: MessageEvent<Request>) => {
  if (data === 'abort') return running?.abort();
  running = new AbortController();
  postMessage(await solve(data, running.signal).catch(failure));
});
