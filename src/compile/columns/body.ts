import type { Expression } from '../../expression/expression.js';
import { findBlackBox } from '../../expression/external.js';
import { guardQuotients } from '../../expression/rows.js';
import { rewrite } from '../../expression/substitute.js';
import { Parameter, Variable } from '../../expression/symbols.js';
import type { RowFormula, Total } from '../../expression/total.js';
import { Op } from '../../operators/operators.js';
import { flatten } from '../flatten.js';
import type { Graph } from '../graph.js';
import { findKinks } from '../kinks/find.js';

/** A loop has a second derivative for each pair of arguments, and past this many that takes seconds to trace. */
const MOST_ARGUMENTS = 200;

/** Whether a total can stay one loop. Kinks and black boxes are rewritten one by one, so they need its rows written out. */
export function staysWhole(total: Total): boolean {
  const { formula, terms } = total;
  if (terms.length > MOST_ARGUMENTS || findBlackBox(() => [formula.body])) return false;
  return (
    formula.isSmooth ||
    findKinks(flattenBody(formula, varyingArguments(total))).every(({ isMild }) => isMild)
  );
}

export function varyingArguments({ terms }: Total): number[] {
  return [...terms.keys()].filter((k) => terms[k].sampleSymbol?.op === Op.Variable);
}

/** One row as a graph whose symbols are numbered: the arguments, and then the columns. */
export function flattenBody(
  { body, symbols, columns }: RowFormula,
  varying: readonly number[],
): Graph {
  const owner = columns[0].owner;
  const inputs = new Map(
    [...symbols, ...columns].map((symbol, k): [Expression, Expression] => [
      symbol,
      varying.includes(k)
        ? new Variable(owner, k, '', 0, -Infinity, Infinity)
        : new Parameter(owner, k, '', 0),
    ]),
  );
  return flatten(rewrite([guardQuotients(body)], (node) => inputs.get(node)));
}
