import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Model, parse, sumSquares } from 'sharpopt';
import { progress } from '../bench.js';
import { filesIn } from '../files.js';
import { plain, table, whole } from '../format.js';
import { readNist, type NistProblem } from '../nist-file.js';

/** Every parameter must be within 10 to the minus this of its certified value, relatively. */
const DIGITS = 6;
/** NIST gives a far start and a near one. */
const STARTS = [0, 1];

/** As a user would write it. A bound is added only where it leaves the start and the answer inside. */
function fit(problem: NistProblem, which: number, isBounded: boolean): Model {
  const model = new Model();
  const scope = Object.fromEntries(
    problem.parameters.map(({ name, starts, certified }) => {
      const start = starts[which];
      const lower = isBounded && start > 0 && certified > 0 ? 0 : undefined;
      return [name, model.var(name, { start, lower })];
    }),
  );
  return model.minimize(
    sumSquares(problem.observations, (row) => parse(problem.residual, { ...scope, ...row })),
  );
}

/** What is wrong with a run, if anything. */
function miss(problem: NistProblem, which: number, isBounded: boolean): string | undefined {
  const { status, x } = fit(problem, which, isBounded).solve();
  const errors = problem.parameters.map(({ certified }, j) => Math.abs(x[j] / certified - 1));
  const digits = Math.max(0, Math.floor(-Math.log10(Math.max(...errors))));
  if (status === 'optimal' && digits >= DIGITS) return undefined;
  return `${status}, ${digits} ${digits === 1 ? 'digit' : 'digits'}`;
}

export function nist(folder: string): string[] {
  const problems = filesIn(folder, '.dat').map((file) => ({
    name: plain(basename(file, '.dat')),
    problem: readNist(file, readFileSync(file, 'utf8')),
  }));
  const runs = problems.flatMap((each) => STARTS.map((which) => ({ ...each, which })));
  const row = (label: string, isBounded: boolean): string[] => {
    progress(`NIST: ${label}`);
    const misses = runs.flatMap(({ name, problem, which }) => {
      const fault = miss(problem, which, isBounded);
      return fault ? [`${name} from start ${which + 1} (${fault})`] : [];
    });
    return [label, misses.join('; ') || 'None', whole(runs.length - misses.length)];
  };
  return [
    "## NIST's nonlinear regressions",
    "Each problem minimises a plain sum of squares from both of NIST's starts, with default " +
      `options. A run is right if it is \`optimal\` with ${DIGITS} correct digits in every parameter.`,
    table(
      ['Parameters', 'Misses', `Right, of ${runs.length}`],
      [row('Free', false), row('`lower: 0` where start and answer are positive', true)],
      2,
    ),
  ];
}
