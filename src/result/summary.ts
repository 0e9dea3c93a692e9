import { constraintStates } from '../diagnosis/constraint-states.js';
import type { Snapshot } from '../model/snapshot.js';
import type { ResultFields } from './fields.js';
import { formatNumber, formatTable } from '../table.js';

/** The options of `result.summary`. */
export interface SummaryOptions {
  /** The most variables, and the most constraints, to list. The default is 50. */
  readonly rows?: number;
}

/** A screenful. */
export const DEFAULT_ROWS = 50;

/** @internal */
export function summarise(
  result: ResultFields,
  model: Snapshot,
  violated: readonly number[],
  rows: number,
): string {
  const sections = [
    overview(result),
    variables(result, model, rows),
    constraints(result, model, violated, rows),
    optima(result, rows),
  ];
  return sections.filter((section) => section !== '').join('\n\n');
}

function overview(result: ResultFields): string {
  const { certificate, iterations, innerIterations, seconds } = result;
  const lines = [
    ['objective', formatNumber(result.objective)],
    ['violation', result.violation.toExponential(1)],
    ['KKT norm', result.kkt.toExponential(1)],
    ['method', `${result.method}, ${iterations} outer and ${innerIterations} inner iterations`],
    ['time', `${seconds.total.toPrecision(2)} s`],
  ];
  if (result.evaluations !== undefined) lines.push(['calls', String(result.evaluations)]);
  if (certificate) {
    const { bound, gap } = certificate;
    lines.splice(1, 0, ['proved bound', `${formatNumber(bound)} (gap ${gap.toExponential(1)})`]);
  }
  return `${result.status}: ${result.message}\n${formatTable(lines)}`;
}

function variables(result: ResultFields, { definition, integers }: Snapshot, rows: number): string {
  const whole = new Set(integers);
  const sense = definition.sense === 'minimize' ? 1 : -1;
  const lines = definition.variables.slice(0, rows).map(({ name, index }) => {
    const multiplier = result.boundMultipliers[index];
    const value = formatNumber(result.x[index]);
    if (whole.has(index))
      return [name, String(result.x[index]), 'integer', formatNumber(multiplier)];
    if (!multiplier) return [name, value, '', ''];
    return [name, value, sense * multiplier < 0 ? 'lower' : 'upper', formatNumber(multiplier)];
  });
  return listing(['variable', 'value', 'at bound', 'multiplier'], lines, result.x.length);
}

function constraints(
  result: ResultFields,
  model: Snapshot,
  violated: readonly number[],
  rows: number,
): string {
  const states = constraintStates(model, result.x, violated, rows);
  const lines = states.map(({ name, lower, value, upper, state }, i) => {
    const figures = [lower, value, upper].map(formatNumber);
    return [name, ...figures, state, formatNumber(result.multipliers[i])];
  });
  const heading = ['constraint', 'lower', 'value', 'upper', 'state', 'multiplier'];
  return listing(heading, lines, result.multipliers.length);
}

function optima({ optima: found = [] }: ResultFields, rows: number): string {
  const lines = found
    .slice(0, rows)
    .map(({ objective, count }, k) => [String(k + 1), formatNumber(objective), String(count)]);
  return listing(['optimum', 'objective', 'starts'], lines, found.length);
}

function listing(heading: string[], lines: string[][], total: number): string {
  if (total === 0) return '';
  const rest = total > lines.length ? `\n… and ${total - lines.length} more` : '';
  return formatTable([heading, ...lines]) + rest;
}
