import { basename, resolve } from 'node:path';
import { progress, required, runWorker, type Run } from '../bench.js';
import { BOX_SOLVERS, CALLS_PER_INPUT, MOST_ROWS, MOST_VARIABLES, type BoxRun } from '../boxes.js';
import { filesIn } from '../files.js';
import { digits, plain, table, whole } from '../format.js';
import { geometricMean } from '../statistics.js';

/** In gradients' worth of calls. */
const QUICK = 25;
/** Starting a process takes longer than most of these problems do. */
const FILES_PER_PROCESS = 50;

type Runs = readonly BoxRun[];

function tally(problems: readonly Runs[], solverCount: number): string {
  const rows = BOX_SOLVERS.slice(0, solverCount).map((name, solver) => {
    const solved = problems.filter((runs) => runs[solver].isSolved);
    const ratios = solved.flatMap((runs) =>
      runs[0].isSolved ? runs[solver].gradients / runs[0].gradients : [],
    );
    const quickly = solved.filter((runs) => runs[solver].gradients <= QUICK);
    return [name, whole(solved.length), whole(quickly.length), digits(geometricMean(ratios))];
  });
  return table(['Solver', `Solved, of ${problems.length}`, 'Quickly', 'Calls'], rows);
}

export function boxes(bench: Run, folder: string): string[] {
  const all = filesIn(folder, '.nl');
  const problems: Runs[] = [];
  for (let first = 0; first < all.length; first += FILES_PER_PROCESS) {
    const files = all.slice(first, first + FILES_PER_PROCESS);
    const task = `black boxes from ${basename(files[0])}`;
    progress(task);
    const answers = required(
      runWorker<Runs[]>(bench, 'boxes', { files, timeLimit: bench.timeLimit }),
      task,
    );
    problems.push(...answers.filter((runs) => runs.length > 0));
  }
  return [
    `## Black boxes, on ${plain(basename(resolve(folder)))}`,
    `Each problem of up to ${MOST_VARIABLES} variables and ${MOST_ROWS} constraints is hidden in one function. ` +
      `Solved is feasible and as good as with exact derivatives, within ${CALLS_PER_INPUT} gradients' worth of calls, ` +
      `and quickly is within ${QUICK}. Calls is the geometric mean of the ratio to sharpopt's, where both solve.`,
    tally(problems, BOX_SOLVERS.length - 1),
    'With neither bounds nor constraints:',
    tally(
      problems.filter((runs) => runs.length === BOX_SOLVERS.length),
      BOX_SOLVERS.length,
    ),
  ];
}
