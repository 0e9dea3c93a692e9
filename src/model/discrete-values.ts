import { ModelError } from '../errors.js';
import { quote } from '../expression/checks.js';
import { Constant, Sum, type Expression } from '../expression/expression.js';
import { printBriefly } from '../expression/print.js';
import { allowedRanges, Variable } from '../expression/symbols.js';
import { topologicalOrder } from '../expression/traverse.js';
import { Op } from '../operators/operators.js';
import type { Span } from '../operators/record.js';
import type { Limited } from './definition.js';

const KEEPS_WHOLE: readonly Op[] = [Op.Add, Op.Sub, Op.Mul, Op.Neg, Op.Abs, Op.Min, Op.Max];

/** The comparisons of which one holds wherever the condition does not. Only gaps between the possible values allow that. */
export function oppositeOf(name: string, { body, lower, upper }: Limited): Limited[] {
  const ranges = body instanceof Variable ? allowedRanges(body) : undefined;
  const mirrored = ranges?.map(([from, to]): Span => [-to, -from]).reverse();
  const next = (limit: number, among: readonly Span[] | undefined): number => {
    const first = among && (among.find(([, to]) => to > limit)?.[0] ?? Infinity);
    if (limit === Infinity || (first !== undefined && first > limit)) return first ?? limit;
    if (isWhole(body)) return Math.floor(limit) + 1;
    throw new ModelError(
      `The condition of ${quote(name)} tests ${printBriefly(body)}, which can come as close to the limit as it likes, so there may be no optimum. ` +
        'Test integer, oneOf or orZero variables against a number, or write the two cases with either.',
    );
  };
  return [
    { body, lower: -Infinity, upper: 0 - next(-lower, mirrored) },
    { body, lower: next(upper, ranges), upper: Infinity },
  ].filter((side) => side.lower < Infinity && side.upper > -Infinity);
}

function isWhole(root: Expression): boolean {
  return topologicalOrder([root]).every((node) => {
    if (node instanceof Variable) return node.kind !== 'continuous';
    if (node instanceof Constant) return Number.isInteger(node.value);
    if (node instanceof Sum) return [node.offset, ...(node.weights ?? [])].every(Number.isInteger);
    return KEEPS_WHOLE.includes(node.op);
  });
}
