import { join } from 'node:path';
import { AMPLE_TIME, progress, runWorker, type Bench } from '../bench.js';
import { digits, table } from '../format.js';
import { checkSolution, runIpopt } from '../native.js';
import { fileOf } from '../race.js';
import { SMALL_PROBLEMS, type SmallName } from '../small-problems.js';
import type { Times } from '../workers/repeat.js';

/** The first half of them is enough for V8 to optimise the solver. */
const SOLVES = 4000;
const QUICK_SOLVES = 40;
/** For the violation and the objective. SLSQP gives no multipliers to check. */
const TOLERANCE = 1e-6;

/** Times, or why there are none. */
type Outcome = Times | 'no answer' | 'wrong answer';

function measure(bench: Bench, name: SmallName, repeat: number): Outcome[] {
  progress(`${name}, ${repeat} times`);
  const file = fileOf(bench, { small: name });
  const sol = join(bench.scratch, 'answer.sol');
  const { optimum } = SMALL_PROBLEMS[name];
  const checked = (times: Times | undefined): Outcome => {
    const { isClaimed, objective, violation } = checkSolution(bench, file, sol);
    const gap = Math.abs(objective - optimum) / Math.max(1, Math.abs(optimum));
    if (!times || !isClaimed) return 'no answer';
    return Math.max(gap, violation) <= TOLERANCE ? times : 'wrong answer';
  };
  return [
    checked(runWorker(bench, 'repeat', { name, repeat, sol, solver: 'sharpopt' })),
    checked(runIpopt(bench, { file, sol, repeat, timeLimit: AMPLE_TIME })),
    checked(runWorker(bench, 'repeat', { name, repeat, sol, solver: 'slsqp' })),
  ];
}

function row(name: string, outcomes: Outcome[], statistic: 'best' | 'median'): string[] {
  const times = outcomes.map((outcome) =>
    typeof outcome === 'string' ? NaN : 1000 * outcome[`${statistic}Seconds`],
  );
  const [ours, ...peers] = times;
  const compared = (peer: number): string => {
    if (Number.isNaN(ours / peer)) return '–';
    return ours < peer ? `${digits(peer / ours)}× faster` : `${digits(ours / peer)}× slower`;
  };
  return [
    name,
    statistic,
    ...outcomes.map((outcome, k) => (typeof outcome === 'string' ? outcome : digits(times[k]))),
    ...peers.map(compared),
  ];
}

export function resolves(bench: Bench): string[] {
  const repeat = bench.quick ? QUICK_SOLVES : SOLVES;
  const rows = (Object.keys(SMALL_PROBLEMS) as SmallName[]).flatMap((name) => {
    const outcomes = measure(bench, name, repeat);
    return [row(name, outcomes, 'best'), row(name, outcomes, 'median')];
  });
  const heading = ['sharpopt (ms)', 'Ipopt (ms)', 'SLSQP (ms)', 'Against Ipopt', 'Against SLSQP'];
  return [
    '## Small problems, solved again',
    `Each solver solves the problem ${repeat} times in one process, always from the usual start ` +
      'and with no warm start. Solves are timed one by one, without setting up, and the best and ' +
      'the median are those of the second half. SLSQP is from nlopt-js, with hand-written ' +
      'gradients and tolerances of 1e-8. The last answer of each must be feasible and have the ' +
      `published objective, to ${TOLERANCE.toExponential()}.`,
    table(['Problem', 'Statistic', ...heading], rows, 2),
  ];
}
