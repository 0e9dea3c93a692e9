import type {
  ConstantNode,
  ExpressionNode,
  ExternalNode,
  InterpolationNode,
  SumNode,
  SymbolNode,
  TotalNode,
} from './node.js';
import { Op, OPERATORS, type BinaryOp, type NamedUnaryOp } from '../operators/operators.js';
import { IDENTIFIER, Precedence } from './grammar.js';

/** A place for an operand, which is bracketed if it binds less tightly than `needs`. */
export interface Place {
  readonly node: ExpressionNode;
  readonly needs: Precedence;
  /** The min or max whose argument this is, so that nested ones print as one call. */
  readonly within?: Op;
}

export type Piece = string | Place;

/** How one node reads: its own text, with places for its operands. */
export interface Layout {
  readonly precedence: Precedence;
  readonly pieces: readonly Piece[];
}

const PLAIN_NAME: RegExp = new RegExp(String.raw`^${IDENTIFIER}(\[(0|[1-9]\d*)\]){0,8}$`, 'u');

export function layOut(node: ExpressionNode, within?: Op): Layout {
  switch (node.op) {
    case Op.Constant:
      return layOutNumber((node as ConstantNode).value);
    case Op.Variable:
    case Op.Column:
    case Op.Parameter:
      return atom([(node as SymbolNode).text ?? printName((node as SymbolNode).name)]);
    case Op.Sum:
      return 'points' in node ? layOutTable(node as InterpolationNode) : layOutSum(node as SumNode);
    case Op.External:
      return layOutExternal(node as ExternalNode);
    case Op.Total:
      return call('sum(', [(node as TotalNode).formula.body], ')');
    case Op.Select:
      return layOutSelect(node);
    case Op.Add: {
      const items = logSumExpItems(node);
      return items ? call('logSumExp([', items, '])') : infix(node, Precedence.Sum);
    }
    case Op.Sub:
      return infix(node, Precedence.Sum);
    case Op.Mul:
    case Op.Div:
      return infix(node, Precedence.Product);
    case Op.Pow: {
      const pieces = [
        place(node, 0, Precedence.Atom),
        symbolOf(node),
        place(node, 1, Precedence.Sign),
      ];
      return { precedence: Precedence.Power, pieces };
    }
    case Op.Neg:
      return { precedence: Precedence.Sign, pieces: ['-', place(node, 0, Precedence.Sign)] };
    case Op.Atan2:
      return call(`${OPERATORS[node.op].name}(`, [node.operand(0), node.operand(1)], ')');
    case Op.Min:
    case Op.Max:
      return layOutExtremum(node, within);
    case Op.Less:
    case Op.LessEqual:
    case Op.Equal:
      return atom(['ifElse(', ...comparison(node), ', 1, 0)']);
    case Op.Detach:
      return atom([place(node, 0, Precedence.Atom)]);
    default:
      return call(`${OPERATORS[node.op satisfies NamedUnaryOp].name}(`, [node.operand(0)], ')');
  }
}

export function printName(name: string): string {
  return PLAIN_NAME.test(name) ? name : JSON.stringify(name);
}

function printNumber(value: number): string {
  if (Math.abs(value) === Math.PI) return value < 0 ? '-pi' : 'pi';
  return Object.is(value, -0) ? '-0' : String(value);
}

function layOutNumber(value: number): Layout {
  const text = printNumber(value);
  return { precedence: text[0] === '-' ? Precedence.Sign : Precedence.Atom, pieces: [text] };
}

function symbolOf({ op }: ExpressionNode): string {
  return OPERATORS[op as BinaryOp].symbol as string;
}

function atom(pieces: readonly Piece[]): Layout {
  return { precedence: Precedence.Atom, pieces };
}

function place(node: ExpressionNode, position: number, needs: Precedence): Place {
  return { node: node.operand(position), needs };
}

/** Brackets stay around a right operand of equal rank: rounding makes a + (b + c) its own sum. */
function infix(node: ExpressionNode, precedence: Precedence): Layout {
  const symbol = precedence === Precedence.Sum ? ` ${symbolOf(node)} ` : symbolOf(node);
  const pieces = [place(node, 0, precedence), symbol, place(node, 1, precedence + 1)];
  return { precedence, pieces };
}

function call(opening: string, items: readonly ExpressionNode[], closing: string): Layout {
  const pieces: Piece[] = [];
  for (const node of items) {
    pieces.push(pieces.length === 0 ? opening : ', ', { node, needs: Precedence.Lowest });
  }
  pieces.push(closing);
  return atom(pieces);
}

function layOutExternal(node: ExternalNode): Layout {
  if (node.box) return call(`${printName(node.box.name)}(`, node.terms, ')');
  const isOnly = (node.operand(0) as ExternalNode).box?.outputs === 1;
  return atom([place(node, 0, Precedence.Atom), isOnly ? '' : `[${node.position}]`]);
}

function layOutExtremum(node: ExpressionNode, within: Op | undefined): Layout {
  const argument = (position: number): Place => ({
    ...place(node, position, Precedence.Lowest),
    within: node.op,
  });
  const pieces = [argument(0), ', ', argument(1)];
  return atom(
    within === node.op ? pieces : [`${OPERATORS[node.op as BinaryOp].name}(`, ...pieces, ')'],
  );
}

function comparison(node: ExpressionNode): Piece[] {
  return [place(node, 0, Precedence.Sum), ` ${symbolOf(node)} `, place(node, 1, Precedence.Sum)];
}

function layOutSelect(node: ExpressionNode): Layout {
  const condition = node.operand(0);
  const compares = [Op.Less, Op.LessEqual, Op.Equal].includes(condition.op);
  const test = compares ? comparison(condition) : [place(node, 0, Precedence.Sum), ' != 0'];
  return atom(['ifElse(', ...test, ...call(', ', [node.operand(1), node.operand(2)], ')').pieces]);
}

function layOutTable({ functionName, argument, points }: InterpolationNode): Layout {
  const [xs, ys] = [points.xs, points.ys].map((values) => values.map(printNumber).join(', '));
  return call(`${functionName}(`, [argument], `, [${xs}], [${ys}])`);
}

function layOutSum({ terms, weights, offset }: SumNode): Layout {
  if (terms.length === 0) return layOutNumber(offset);
  const pieces: Piece[] = [];
  terms.forEach((node: ExpressionNode, index: number): void => {
    const weight = weights?.[index] ?? 1;
    const size = Math.abs(weight);
    const negative = weight < 0;
    const sign = index === 0 ? (negative ? '-' : '') : negative ? ' - ' : ' + ';
    const bare = index === 0 && weight === 1 && terms.length > 1;
    pieces.push(size === 1 ? sign : `${sign}${printNumber(size)}*`);
    pieces.push({ node, needs: bare ? Precedence.Sum : Precedence.Product });
  });
  if (offset !== 0) pieces.push(`${offset < 0 ? ' - ' : ' + '}${printNumber(Math.abs(offset))}`);
  const single = terms.length === 1 && offset === 0;
  return { precedence: single ? Precedence.Product : Precedence.Sum, pieces };
}

/** The xᵢ of m + log Σ exp(xᵢ − m), if the node has that form with m detached. */
function logSumExpItems(node: ExpressionNode): ExpressionNode[] | undefined {
  const [shift, logarithm] = [node.operand(0), node.operand(1)];
  if (shift.op !== Op.Detach || logarithm.op !== Op.Log) return undefined;
  const total = logarithm.operand(0) as SumNode;
  if (total.op !== Op.Sum || total.weights || total.offset !== 0) return undefined;
  const isShifted = ({ op, first }: ExpressionNode): boolean =>
    op === Op.Exp && first?.op === Op.Sub && first.second === shift;
  if (total.terms.length === 0 || !total.terms.every(isShifted)) return undefined;
  return total.terms.map((term: ExpressionNode): ExpressionNode => term.operand(0).operand(0));
}
