import { constraintStates } from '../diagnosis/constraint-states.js';
import type { Variable } from '../expression/symbols.js';
import type { Choice } from '../model/definition.js';
import type { Snapshot } from '../model/snapshot.js';
import { describeChoice } from './choices.js';
import { familiesOf, groupBy } from './families.js';
import type { ResultFields } from './fields.js';
import { formatNumber, formatTable } from '../table.js';

/** The options of `result.summary`. */
export interface SummaryOptions {
  /** The most variables, and the most constraints, to list. The default is 50. With room for all variables, none is left out for being 0. */
  readonly rows?: number;
}

/** A screenful. */
const DEFAULT_ROWS = 50;

/** With more integer variables than this at 0, what matters is which are not. */
const MOST_ZEROS = 10;

/** @internal The solve that is summarised. */
interface Solved {
  readonly snapshot: Snapshot;
  readonly violated: readonly number[];
  readonly chosen?: ReadonlyMap<number, readonly number[]>;
}

/** @internal */
export function summarise(result: ResultFields, solved: Solved, given: number | undefined): string {
  const rows = given ?? DEFAULT_ROWS;
  const sections = [
    overview(result),
    ...variables(result, solved.snapshot, rows, given !== undefined && given >= result.x.length),
    ...constraints(result, solved, rows),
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

function variables(result: ResultFields, model: Snapshot, rows: number, isFull: boolean): string[] {
  const { x, boundMultipliers } = result;
  const { definition, integers, allowed } = model;
  const whole = new Set(integers);
  const isDiscrete = (j: number): boolean => whole.has(j) || allowed?.has(j) === true;
  const zeros = x.reduce((count, value, j) => count + Number(value === 0 && isDiscrete(j)), 0);
  const isSparse = zeros > MOST_ZEROS && !isFull;
  const isPicked = ({ index, kind }: Variable): boolean =>
    kind === 'binary' && whole.has(index) && x[index] === 1;
  const listed = isSparse
    ? definition.variables.filter(
        (each) => !isPicked(each) && !(x[each.index] === 0 && isDiscrete(each.index)),
      )
    : definition.variables;
  const sense = definition.sense === 'minimize' ? 1 : -1;
  const lines = listed.slice(0, rows).map(({ name, index }) => {
    const multiplier = boundMultipliers[index];
    const value = formatNumber(x[index]);
    if (whole.has(index)) return [name, String(x[index]), 'integer', formatNumber(multiplier)];
    if (allowed?.get(index)?.some(([from, to]) => from === x[index] && to === from))
      return [name, value, 'discrete', formatNumber(multiplier)];
    if (!multiplier) return [name, value, '', ''];
    return [name, value, sense * multiplier < 0 ? 'lower' : 'upper', formatNumber(multiplier)];
  });
  const table = listing(['variable', 'value', 'at bound', 'multiplier'], lines, listed.length);
  if (!isSparse) return [table];
  const note = `${zeros} discrete variables are 0, and are not listed.`;
  return [picked(definition.variables.filter(isPicked), rows), table, note];
}

/** The binary variables that are 1, with a line for each first key of a family. */
function picked(variables: readonly Variable[], rows: number): string {
  const lines = familiesOf(variables.length, (k) => variables[k].name).flatMap(
    ({ name, members }) => {
      const depth = members[0].keys.length;
      if (depth < 2)
        return [[name, depth === 0 ? '1' : members.map(({ keys }) => keys[0]).join('  ')]];
      return groupBy(members, ({ keys }) => keys[0]).map((group) => [
        `${name}[${group[0].keys[0]}]`,
        group.map(({ keys }) => keys.slice(1).join(',')).join('  '),
      ]);
    },
  );
  return listing(['chosen', 'keys at 1'], lines.slice(0, rows), lines.length);
}

function constraints(
  result: ResultFields,
  { snapshot, violated, chosen }: Solved,
  rows: number,
): string[] {
  const all = snapshot.definition.constraints;
  const choices = snapshot.definition.mayHaveChoices
    ? [...all.keys()].filter((i) => all[i].choice)
    : [];
  const states = constraintStates(
    snapshot,
    result.x,
    violated,
    choices.length > 0 ? Infinity : rows,
  );
  const lines = [...states.keys()]
    .filter((i) => !all[i].choice)
    .slice(0, rows)
    .map((i) => {
      const { name, lower, value, upper, state } = states[i];
      return [
        name,
        ...[lower, value, upper].map(formatNumber),
        state,
        formatNumber(result.multipliers[i]),
      ];
    });
  const outcomes = choices
    .slice(0, rows)
    .map((i) => [
      states[i].name,
      describeChoice(all[i].choice as Choice, states[i], chosen?.get(i)),
      formatNumber(result.multipliers[i]),
    ]);
  const heading = ['constraint', 'lower', 'value', 'upper', 'state', 'multiplier'];
  return [
    listing(heading, lines, all.length - choices.length),
    listing(['choice', 'state', 'multiplier'], outcomes, choices.length),
  ];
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
