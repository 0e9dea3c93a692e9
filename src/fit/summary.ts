import { clamp } from '../problem/vectors.js';
import { formatNumber, formatTable } from '../table.js';
import { USUAL_LEVEL, type Estimates, type Findings } from './findings.js';

/** Errors are estimates themselves, and seldom better than this. */
const ERROR_DIGITS = 2;
const SPREAD_DIGITS = 4;
/** A double's further digits would only show rounding. */
const MOST_DIGITS = 14;
const ROUNDING = 10 ** -MOST_DIGITS;
/** Numbers outside this range are easier to read with an exponent. */
const SMALLEST_PLAIN = 1e-3;
const LARGEST_PLAIN = 1e6;
/** A larger matrix is not read, and its lines would wrap. */
const MOST_CORRELATED = 12;
/** Beyond this, values that are rounded to their errors no longer give the fitted curve. */
const STRONG_CORRELATION = 0.999;

/** A fit in words, for the terminal and the report. */
export interface FitTables {
  readonly figures: readonly (readonly [label: string, text: string])[];
  /** Each table starts with its heading. */
  readonly parameters: readonly (readonly string[])[];
  /** Below the diagonal. Empty if there are none to show. */
  readonly correlations: readonly (readonly string[])[];
  readonly notes: readonly string[];
}

export function summarise(found: Estimates, findings: Findings): string {
  const { figures, parameters, correlations, notes } = tablesOf(found, findings);
  const remarks = [...findings.warnings.map((warning) => `Warning: ${warning}`), ...notes];
  const blocks = [figures, parameters, correlations, remarks.map((remark) => [remark])];
  const status = formatTable([[`${found.status}: ${found.message}`]]);
  return `${status}\n${blocks.map(formatTable).filter(Boolean).join('\n\n')}`;
}

export function tablesOf(found: Estimates, findings: Findings): FitTables {
  const { names } = findings;
  const parameters = names.map((_, j) => parameterRow(found, findings, j));
  const known = [...names.keys()].filter((j) => found.standardErrors[names[j]] > 0);
  const below = known
    .slice(1)
    .map((i, k) => known.slice(0, k + 1).map((j) => found.correlation[i][j]));
  const correlations = [
    ['correlation', ...known.slice(0, -1).map((j) => names[j])],
    ...below.map((row, k) => [names[known[k + 1]], ...row.map((entry) => entry.toFixed(3))]),
  ];
  const notes: string[] = [];
  if (findings.intervalMethod !== 'profile' && known.length > 0) {
    notes.push(
      'The intervals come from the standard errors, since profiles of this fit would take long.',
    );
  }
  if (below.flat().some((entry) => Math.abs(entry) > STRONG_CORRELATION)) {
    notes.push(
      'Some parameters are strongly correlated. To draw the curve, take all their digits from the JSON.',
    );
  }
  return {
    figures: figuresOf(found, findings),
    parameters: [
      ['parameter', 'value', 'standard error', `${100 * USUAL_LEVEL}% interval`],
      ...parameters,
    ],
    correlations: known.length > 1 && known.length <= MOST_CORRELATED ? correlations : [],
    notes,
  };
}

function parameterRow(found: Estimates, findings: Findings, j: number): string[] {
  const name = findings.names[j];
  const [value, error] = [found.values[name], found.standardErrors[name]];
  const [low, high] = findings.intervals[j];
  const hasError = !Number.isNaN(error);
  const least = (...scales: number[]): number => Math.min(...scales.filter((scale) => scale > 0));
  const precision = hasError || high > low ? least(error, high - low) : NaN;
  const size = Math.max(Math.abs(value), least(precision, 10 * Math.abs(value)));
  // An error that dwarfs a number must not round it to 0.
  const show = (number: number): string =>
    roundTo(number, Math.min(precision, least(10 * Math.abs(number))), size);
  const isBesideValue = error > ROUNDING * size && error < LARGEST_PLAIN;
  const isUndetermined = found.undetermined.includes(name) && !findings.thresholds.includes(name);
  const obstacle = found.atBound.includes(name)
    ? 'on a bound'
    : isUndetermined
      ? 'undetermined'
      : 'none';
  return [
    name,
    show(value),
    hasError ? roundTo(error, error, isBesideValue ? size : error) : obstacle,
    Number.isNaN(low) ? '' : `${show(low)} to ${show(high)}`,
  ];
}

function figuresOf(found: Estimates, { isRobust }: Findings): FitTables['figures'] {
  const { rows, degreesOfFreedom, result, reducedChiSquared, residualSpread, units } = found;
  const roughly = (value: number): string => formatNumber(Number(value.toPrecision(SPREAD_DIGITS)));
  const isChiSquared = !Number.isNaN(reducedChiSquared);
  const figures: [string, string][] = [
    [
      'rows',
      `${rows}, with ${degreesOfFreedom} degree${degreesOfFreedom === 1 ? '' : 's'} of freedom`,
    ],
    [isRobust ? 'loss' : isChiSquared ? 'χ²' : 'sum of squares', formatNumber(result.objective)],
  ];
  if (isChiSquared) figures.push(['reduced χ²', roughly(reducedChiSquared)]);
  if (!Number.isNaN(residualSpread)) figures.push(['residual spread', roughly(residualSpread)]);
  return [
    ...figures,
    ...Object.entries(units).map(([name, unit]) => [`unit of ${name}`, unit] as const),
  ];
}

/** To the decimal place of the error's last digit, and in the notation that suits numbers of that size. */
function roundTo(value: number, error: number, size: number): string {
  if (!Number.isFinite(value)) return formatNumber(value).replace('Infinity', '∞');
  if (!(error > ROUNDING * size && error < Infinity)) return formatNumber(value);
  const exponentOf = (number: number): number =>
    Number(number.toExponential(ERROR_DIGITS - 1).split('e')[1]);
  const place = exponentOf(error) - ERROR_DIGITS + 1;
  const rounded = Math.round(value / 10 ** place) * 10 ** place;
  const isPlain = size >= SMALLEST_PLAIN && (size < LARGEST_PLAIN || place <= 0);
  if (isPlain) return rounded.toFixed(Math.max(0, -place));
  if (rounded === 0) return '0';
  return rounded.toExponential(
    clamp(Number(rounded.toExponential(MOST_DIGITS).split('e')[1]) - place, 0, MOST_DIGITS),
  );
}
