import type { Problem } from '../problem/problem.js';
import type { ResultFields } from '../result/fields.js';
import { formatNumber } from '../table.js';
import { html, table, type Html } from './html.js';

/** Nobody reads further down a page, and a browser would crawl. */
const MOST_ROWS = 500;

/** One result gets its multipliers. Several get their values side by side. */
export function variableTable(problem: Problem, results: readonly ResultFields[]): Html {
  const columns = results.map(({ method, x }): Column => [results[1] ? method : 'value', x]);
  columns.unshift(['lower', problem.lower]);
  columns.push(['upper', problem.upper]);
  if (results.length === 1) columns.push(['bound multiplier', results[0].boundMultipliers]);
  return listing('Variables', (j) => problem.variableName(j), columns);
}

export function constraintTable(problem: Problem, results: readonly ResultFields[]): Html {
  const values = results.map(({ method, x }): Column => {
    const rows = new Float64Array(problem.constraintCount);
    problem.constraints(Float64Array.from(x), rows);
    return [results[1] ? method : 'value', rows];
  });
  const nameOf = (i: number): string => problem.constraintName(i);
  const columns: Column[] = [
    ['lower', problem.constraintLower],
    ...values,
    ['upper', problem.constraintUpper],
  ];
  if (results.length === 1) {
    return listing('Constraints', nameOf, [...columns, ['multiplier', results[0].multipliers]]);
  }
  const multipliers = results.map((result): Column => [result.method, result.multipliers]);
  return html`${listing('Constraints', nameOf, columns)}${listing('Multipliers', nameOf, multipliers)}`;
}

type Column = readonly [heading: string, values: ArrayLike<number>];

function listing(title: string, nameOf: (index: number) => string, columns: Column[]): Html {
  const count = columns[0][1].length;
  if (count === 0) return html``;
  const rows = Array.from({ length: Math.min(count, MOST_ROWS) }, (_, index) => [
    nameOf(index),
    ...columns.map(([, values]) => formatNumber(values[index]).replace('Infinity', '∞')),
  ]);
  const rest =
    count > MOST_ROWS
      ? html`<p class="note">
          The first ${MOST_ROWS} of ${count}. --json and --sol give them all.
        </p>`
      : '';
  return html`<h2>${title}</h2>
    ${rest}${table([['name', ...columns.map(([name]) => name)], ...rows])}`;
}
