import { basename, resolve } from 'node:path';
import { progress, runWorker, type Run } from '../bench.js';
import { filesIn } from '../files.js';
import { plain, table, whole } from '../format.js';
import { geometricMean } from '../statistics.js';
import { VARIANTS } from '../variants.js';
import type { VariantRun } from '../workers/variants.js';

/** One problem's runs, in the order of the variants. */
type Runs = readonly VariantRun[];

const isSolved = ({ status }: VariantRun): boolean => status === 'optimal';

/** Solved, out of time, steps relative to the first variant, and the problems behind that ratio. */
export function tally(problems: readonly Runs[], variant: number): string[] {
  const own = problems.map((runs) => runs[variant]);
  const ratios = problems
    .map((runs) => [runs[variant], runs[0]])
    .filter((pair) => pair.every((run) => run.isConstrained && isSolved(run) && run.steps > 0))
    .map(([run, reference]) => run.steps / reference.steps);
  return [
    whole(own.filter(isSolved).length),
    whole(own.filter(({ status }) => status === 'time-limit').length),
    ratios.length > 0 ? geometricMean(ratios).toFixed(2) : '–',
    whole(ratios.length),
  ];
}

export function variants(bench: Run, folder: string): string[] {
  const { timeLimit } = bench;
  const files = filesIn(folder, '.nl');
  const answers = files.map((file) => {
    progress(basename(file));
    return runWorker<Runs>(bench, 'variants', { file, timeLimit }, VARIANTS.length * timeLimit);
  });
  const problems = answers.filter((runs) => runs !== undefined);
  const lost = files.filter((_, index) => !answers[index]).map((file) => plain(basename(file)));
  return [
    `## What the sharp part buys, on ${plain(basename(resolve(folder)))}`,
    `Solved is the solver's own \`optimal\`, of ${files.length} problems with ${timeLimit} s each. ` +
      `Steps is the geometric mean of the ratio of inner steps to those of ${VARIANTS[0].label}, ` +
      'over the problems with constraints that both solve in one step or more.',
    table(
      ['Variant', 'Solved', 'Out of time', 'Steps', 'Over problems'],
      VARIANTS.map(({ label }, variant) => [label, ...tally(problems, variant)]),
    ),
    ...(lost.length > 0 ? [`No answer, so unsolved in every row: ${lost.join(', ')}.`] : []),
  ];
}
