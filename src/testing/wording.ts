import { quote } from '../expression/checks.js';
import type { Expression } from '../expression/expression.js';
import { Op } from '../operators/operators.js';
import type { Variable } from '../expression/symbols.js';
import { topologicalOrder } from '../expression/traverse.js';

/** Enough to recognise the place without running past a line. */
const LISTED_ITEMS: number = 5;
/** Shows a difference at any sensible tolerance, and hides rounding noise. */
const DIGITS: number = 12;

export function show(value: number): string {
  return String(Number(value.toPrecision(DIGITS)));
}

export function listBriefly<Item>(
  items: readonly Item[],
  describe: (item: Item) => string,
): string {
  const listed = items.slice(0, LISTED_ITEMS).map(describe).join(', ');
  return items.length > LISTED_ITEMS ? `${listed} and ${items.length - LISTED_ITEMS} more` : listed;
}

export function variablesIn(expression: Expression): Variable[] {
  return topologicalOrder([expression]).filter((node): node is Variable => node.op === Op.Variable);
}

/** ` at "x" = 1, "y" = 2`, for the variables that the expression holds. */
export function placeOf(expression: Expression, x: Float64Array): string {
  const variables = variablesIn(expression);
  if (variables.length === 0) return '';
  return ` at ${listBriefly(variables, ({ name, index }) => `${quote(name)} = ${show(x[index])}`)}`;
}
