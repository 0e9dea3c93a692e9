import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fit } from 'sharpopt';
import { progress } from '../bench.js';
import { filesIn } from '../files.js';
import { plain, table, whole } from '../format.js';
import { readNist, type NistProblem } from '../nist-file.js';

/** The digits that every value and every standard error must share with the certified ones. */
const VALUE_DIGITS = 6;
const ERROR_DIGITS = 4;
/** Where errors are below this share of the values, the residuals are mostly rounding, and so fewer digits do. */
const ROUNDING = 1e-8;
const ROUNDED_ERROR_DIGITS = 2;
/** NIST gives a far start and a near one. */
const STARTS = [0, 1];

interface Outcome {
  readonly status: string;
  readonly valueDigits: number;
  readonly errorDigits: number;
  readonly isRight: boolean;
}

/** A bound is added only where it leaves the start and the answer inside. */
function run(
  { formula, parameters, observations }: NistProblem,
  which: number,
  isBounded: boolean,
): Outcome {
  const options = parameters.map(({ name, starts, certified }) => {
    const start = starts[which];
    return [
      name,
      { start, lower: isBounded && start > 0 && certified > 0 ? 0 : undefined },
    ] as const;
  });
  const { status, values, standardErrors } = fit(formula, {
    data: observations,
    parameters: Object.fromEntries(options),
  });
  const valueDigits = digitsOf(parameters.map(({ name, certified }) => values[name] / certified));
  const errorDigits = digitsOf(
    parameters.map(({ name, deviation }) => standardErrors[name] / deviation),
  );
  const isRounding = parameters.every(
    ({ certified, deviation }) => deviation < ROUNDING * Math.abs(certified),
  );
  const isRight =
    status === 'optimal' &&
    valueDigits >= VALUE_DIGITS &&
    errorDigits >= (isRounding ? ROUNDED_ERROR_DIGITS : ERROR_DIGITS);
  return { status, valueDigits, errorDigits, isRight };
}

function digitsOf(ratios: readonly number[]): number {
  const error = Math.max(Number.EPSILON, ...ratios.map((ratio) => Math.abs(ratio - 1)));
  return Math.max(0, Math.floor(-Math.log10(error))) || 0;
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
      const { isRight, status, valueDigits, errorDigits } = run(problem, which, isBounded);
      return isRight
        ? []
        : [`${name} from start ${which + 1} (${status}, ${valueDigits} and ${errorDigits} digits)`];
    });
    return [label, misses.join('; ') || 'None', whole(runs.length - misses.length)];
  };
  return [
    "## NIST's nonlinear regressions",
    "Each goes through `fit` from both of NIST's starts, with default options. A run is right if it is " +
      `\`optimal\` with ${VALUE_DIGITS} correct digits in every parameter and ${ERROR_DIGITS} in every standard ` +
      `error, or ${ROUNDED_ERROR_DIGITS} where the residuals are rounding errors.`,
    table(
      ['Parameters', 'Misses', `Right, of ${runs.length}`],
      [row('Free', false), row('`lower: 0` where start and answer are positive', true)],
      2,
    ),
  ];
}
