// Reads a .dat file of NIST's Statistical Reference Datasets for nonlinear regression.
import { BenchError } from './bench.js';

export interface NistParameter {
  readonly name: string;
  readonly starts: readonly number[];
  readonly certified: number;
  readonly deviation: number;
}

export interface NistProblem {
  /** An equation in the parameters and the columns. */
  readonly formula: string;
  readonly parameters: readonly NistParameter[];
  /** The certified sum of squares. */
  readonly squares: number;
  /** Each by the names of the columns. */
  readonly observations: readonly Readonly<Record<string, number>>[];
}

/** `y = … + e` or `log[y] = … + e`, over any number of lines. */
const MODEL = /^Model:[^]*?^ *(y|log\[y\]) *=([^]*?)\+ *e *$/m;
/** A name, two starts, the certified value and its standard deviation. */
const PARAMETER = /^ *(b\d+) *= *(\S+) +(\S+) +(\S+) +(\S+) *$/gm;
const COUNT = /^Number of Observations: *(\d+)/m;
const SQUARES = /^Residual Sum of Squares: *(\S+)/m;
const DATA = /^Data: +(y\b.*)\n([^]*)/m;

export function readNist(name: string, contents: string): NistProblem {
  const text = contents.replaceAll('\r', '');
  const refuse = (fault: string): never => {
    throw new BenchError(`${name} is not one of NIST's nonlinear regressions: ${fault}.`);
  };
  const number = (word: string | undefined): number =>
    word && Number.isFinite(Number(word)) ? Number(word) : refuse('a number is missing');

  const [, left, right] = MODEL.exec(text) ?? refuse('it states no model');
  const parameters = [...text.matchAll(PARAMETER)].map(
    ([, symbol, first, second, certified, deviation]) => ({
      name: symbol,
      starts: [number(first), number(second)],
      certified: number(certified),
      deviation: number(deviation),
    }),
  );
  if (parameters.length === 0) refuse('it lists no parameters');

  const [, heading, body] = DATA.exec(text) ?? refuse('it holds no data');
  const [columns, ...rows] = [heading, ...body.trim().split('\n')].map((line) =>
    line.trim().split(/\s+/),
  );
  if (rows.length !== number(COUNT.exec(text)?.[1])) refuse('the observations are not all there');
  const observations = rows.map((row) =>
    Object.fromEntries(columns.map((column, index) => [column, number(row[index])])),
  );
  return {
    formula: toFormula(`${left} = ${right}`),
    parameters,
    squares: Number(SQUARES.exec(text)?.[1]),
    observations,
  };
}

function toFormula(text: string): string {
  const rounded = text.replaceAll('[', '(').replaceAll(']', ')');
  return rounded.replaceAll('arctan', 'atan').replace(/\s+/g, ' ');
}
