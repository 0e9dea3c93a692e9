import { evaluateExpressions } from '../compile/evaluate.js';
import { Expression } from '../expression/expression.js';
import type { Snapshot } from '../model/snapshot.js';
import type { ResultFields } from './fields.js';
import { formatNumber, formatTable } from '../table.js';

export interface SummaryOptions {
  /** The most variables, and the most constraints, to list. The default is 50. */
  readonly rows?: number;
}

/** A screenful. */
export const DEFAULT_ROWS = 50;
/** A constraint this near a limit, relatively, is shown as resting on it. */
const ACTIVE_DISTANCE = 1e-6;

/** @internal */
export function summarise(result: ResultFields, model: Snapshot, rows: number): string {
  const sections = [
    overview(result),
    variables(result, model, rows),
    constraints(result, model, rows),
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
  if (certificate) {
    const { bound, gap } = certificate;
    lines.splice(1, 0, ['proved bound', `${formatNumber(bound)} (gap ${gap.toExponential(1)})`]);
  }
  return `${result.status}: ${result.message}\n${formatTable(lines)}`;
}

function variables(result: ResultFields, { definition }: Snapshot, rows: number): string {
  const sense = definition.sense === 'minimize' ? 1 : -1;
  const lines = definition.variables.slice(0, rows).map(({ name, index }) => {
    const multiplier = result.boundMultipliers[index];
    const value = formatNumber(result.x[index]);
    if (!multiplier) return [name, value, '', ''];
    return [name, value, sense * multiplier < 0 ? 'lower' : 'upper', formatNumber(multiplier)];
  });
  return listing(['variable', 'value', 'at bound', 'multiplier'], lines, result.x.length);
}

function constraints(result: ResultFields, model: Snapshot, rows: number): string {
  const shown = model.definition.constraints.slice(0, rows);
  const parts = shown.flatMap(({ body, lower, upper }) => [body, lower, upper]);
  const expressions = parts.filter((part) => part instanceof Expression);
  const values = evaluateExpressions(expressions, Float64Array.from(result.x), model.parameters);
  let next = 0;
  const numbers = parts.map((part) => (part instanceof Expression ? values[next++] : part));
  const lines = shown.map(({ name }, i) => {
    const [value, lower, upper] = numbers.slice(3 * i, 3 * i + 3);
    const figures = [lower, value, upper].map(formatNumber);
    return [name, ...figures, stateOf(value, lower, upper), formatNumber(result.multipliers[i])];
  });
  const heading = ['constraint', 'lower', 'value', 'upper', 'state', 'multiplier'];
  return listing(heading, lines, result.multipliers.length);
}

function stateOf(value: number, lower: number, upper: number): string {
  const margin = Math.min(value - lower, upper - value) / Math.max(1, Math.abs(value));
  if (Number.isNaN(margin)) return 'undefined';
  if (margin < -ACTIVE_DISTANCE) return 'violated';
  return margin <= ACTIVE_DISTANCE ? 'active' : 'slack';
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
