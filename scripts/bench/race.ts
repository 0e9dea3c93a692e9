// One problem, solved by both solvers in fresh processes, with every answer checked.
import { join } from 'node:path';
import type { Result } from 'sharpopt';
import { readNlFile } from 'sharpopt/nl';
import {
  progress,
  required,
  runJson,
  runWorker,
  timed,
  type Bench,
  type Folders,
} from './bench.js';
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
export function fileOf(bench: Folders, source: Source): string {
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

export function commandOf({ root }: Folders): string {
  return join(root, 'dist/cli.cjs');
}

function runCommand(bench: Bench, file: string, sol: string): FreshAnswer | undefined {
  const { timeLimit } = bench;
  const args = [
    commandOf(bench),
    'solve',
    file,
    '--json',
    '--sol',
    sol,
    '--time-limit',
    `${timeLimit}`,
  ];
  const result = timed(() => runJson<Omit<Result, 'seconds'>>(process.execPath, args, timeLimit));
  if (!result) return undefined;
  const { status, innerIterations: steps, seconds } = result;
  return { status, steps, seconds, sense: readNlFile(file).compile().sense };
}

function runOnce(bench: Bench, name: string, source: Source, file: string): Race {
  const { timeLimit } = bench;
  const sol = join(bench.scratch, 'answer.sol');
  const answer =
    'file' in source
      ? runCommand(bench, file, sol)
      : runWorker<FreshAnswer>(bench, 'fresh', { source, sol, timeLimit }, timeLimit);
  // Without an answer of ours there are no objectives to compare.
  const sense = answer?.sense ?? 1;
  const ours = toAttempt(answer, checkSolution(bench, file, sol), sense);
  const peer = timed(() => runIpopt(bench, { file, sol, timeLimit }));
  const said = peer && { ...peer, steps: peer.iterations };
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
