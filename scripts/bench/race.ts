// One problem, solved by both solvers in fresh processes, with every answer checked.
import { join } from 'node:path';
import { progress, required, runWorker, type Bench } from './bench.js';
import { checkSolution, runIpopt, type Check } from './native.js';
import { medianBy } from './statistics.js';
import type { Attempt, Attempts } from './verdict.js';
import type { FreshAnswer } from './workers/fresh.js';
import type { Source } from './workers/source.js';
import type { Split } from './workers/split.js';

/** For violation, relative stationarity and complementarity in the problem's own units. */
export const TOLERANCE = 1e-4;

export interface Race extends Attempts {
  readonly name: string;
  readonly variables?: number;
  readonly constraints?: number;
  /** Our median run, unless it crashed or hung. */
  readonly answer?: FreshAnswer;
  readonly split?: Split;
}

export interface RaceSet {
  readonly title: string;
  /** Says what the times include. */
  readonly timed: string;
  readonly races: readonly Race[];
}

/** The path of a `.nl` file that holds the problem. */
export function fileOf(bench: Bench, source: Source): string {
  if ('file' in source) return source.file;
  const file = join(bench.scratch, 'model.nl');
  required(runWorker(bench, 'export', { source, file }), 'writing a .nl file');
  return file;
}

function toAttempt(
  said: { status: string; seconds: number; steps: number } | undefined,
  { isClaimed, error, objective }: Check,
  sense: number,
): Attempt {
  if (!said) return { status: 'no answer', isVerified: false, cost: NaN, seconds: NaN };
  const isVerified = isClaimed && error <= TOLERANCE;
  const status = isClaimed && !isVerified ? 'fails the check' : said.status;
  return { status, isVerified, cost: sense * objective, seconds: said.seconds, steps: said.steps };
}

function runOnce(bench: Bench, name: string, source: Source, file: string): Race {
  const { timeLimit } = bench;
  const sol = join(bench.scratch, 'answer.sol');
  const answer = runWorker<FreshAnswer>(bench, 'fresh', { source, sol, timeLimit }, timeLimit);
  // Without an answer of ours there are no objectives to compare.
  const sense = answer?.sense ?? 1;
  const ours = toAttempt(answer, checkSolution(bench, file, sol), sense);
  const peer = runIpopt(bench, { file, sol, timeLimit });
  const said = peer && {
    status: peer.status,
    seconds: peer.readSeconds + peer.bestSeconds,
    steps: peer.iterations,
  };
  const ipopt = toAttempt(said, checkSolution(bench, file, sol), sense);
  return { name, variables: peer?.n, constraints: peer?.m, ours, ipopt, answer };
}

/** The solvers take turns, so that a drift in the machine's speed touches both. */
export function race(bench: Bench, name: string, source: Source): Race {
  progress(name);
  const { timeLimit } = bench;
  const file = fileOf(bench, source);
  const runs: Race[] = [];
  while (runs.length < bench.runs) {
    const run = runOnce(bench, name, source, file);
    runs.push(run);
    if (!run.ours.isVerified && !run.ipopt.isVerified) break;
  }
  const typical = (solver: keyof Attempts): Race =>
    runs.find((run) => !run[solver].isVerified) ?? medianBy(runs, (run) => run[solver].seconds);
  const own = typical('ours');
  const split =
    bench.split && own.ours.isVerified
      ? runWorker<Split>(bench, 'split', { source, timeLimit }, timeLimit)
      : undefined;
  return { ...own, ipopt: typical('ipopt').ipopt, split };
}
