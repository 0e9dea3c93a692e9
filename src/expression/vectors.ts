import { binary, Constant, operandAs, type Expression, type Operand } from './expression.js';
import { Family, isRecord, type NestedRecord } from './family.js';
import { checkSameLength, collect, toArray, type List } from './lists.js';
import { Op, type BinaryOp } from '../operators/operators.js';
import { linearCombination } from './reductions.js';

/** A list of rows. */
export type Matrix = List<List<Operand>>;

/**
 * Σ aᵢ·bᵢ, over two lists or two families with the same keys. A term with the number 0 as a factor
 * is left out, so sparse data stays sparse.
 */
export function dot(left: NestedRecord<Operand>, right: NestedRecord<Operand>): Expression;
export function dot(left: List<Operand>, right: List<Operand>): Expression;
export function dot(left: unknown, right: unknown): Expression {
  const family = isRecord(left) ? new Family<Operand>('dot', left) : undefined;
  const first = collect('the first list of dot', family?.items ?? (left as List<Operand>));
  const partners = family
    ? family.match(right)
    : toArray('the second list of dot', right as List<Operand>);
  const second = collect('the second list of dot', partners);
  checkSameLength('The two lists of dot', first.length, second.length);
  return innerProduct(first, second);
}

/** The product A·x, one expression for each row of A. */
export function matVec(matrix: Matrix, vector: List<Operand>): Expression[] {
  const x = collect('the vector of matVec', vector);
  return readRows('matVec', matrix, x.length).map((row) => innerProduct(row, x));
}

/** xᵀ·Q·x, for any square Q. */
export function quadForm(matrix: Matrix, vector: List<Operand>): Expression {
  const x = collect('the vector of quadForm', vector);
  const rows = readRows('quadForm', matrix, x.length);
  checkSameLength('The columns and the vector of quadForm', rows.length, x.length);
  // One small term for each pair, rather than n wide ones, gives the compiler a single shape.
  const products: Operand[] = [];
  const weights: Operand[] = [];
  for (let row = 0; row < x.length; row++) {
    for (let column = 0; column <= row; column++) {
      const weight = row === column ? rows[row][row] : plus(rows[row][column], rows[column][row]);
      if (weight === 0) continue;
      products.push(times(x[column], x[row]));
      weights.push(weight);
    }
  }
  return innerProduct(weights, products);
}

/** The product A·B, as a list of rows. */
export function matMul(left: Matrix, right: Matrix): Expression[][] {
  const rows = Array.from(toArray('matMul', right), (row: List<Operand>, index: number) =>
    collect(`row ${index} of the second matrix of matMul`, row),
  );
  rows.forEach(({ length }, index) =>
    checkSameLength(`Rows 0 and ${index} of the second matrix of matMul`, rows[0].length, length),
  );
  const columns = (rows[0] ?? []).map((_, column) => rows.map((row) => row[column]));
  return readRows('matMul', left, rows.length, "the second matrix's columns").map((row) =>
    columns.map((column) => innerProduct(row, column)),
  );
}

/** a + b, item by item. */
export function vecAdd(left: List<Operand>, right: List<Operand>): Expression[] {
  return itemByItem('vecAdd', Op.Add, left, right);
}

/** a − b, item by item. */
export function vecSub(left: List<Operand>, right: List<Operand>): Expression[] {
  return itemByItem('vecSub', Op.Sub, left, right);
}

/** Each item times one factor. */
export function vecScale(factor: Operand, vector: List<Operand>): Expression[] {
  const scale = operandAs('The factor of vecScale', factor);
  return collect('the vector of vecScale', vector).map((item) => scale.mul(item));
}

/** The steps x[i + 1] − x[i], which are one fewer than the items. */
export function diff(vector: List<Operand>): Expression[] {
  const x = collect('diff', vector);
  return x.slice(1).map((item, index) => binary(Op.Sub, item, x[index]));
}

function itemByItem(
  call: string,
  op: BinaryOp,
  left: List<Operand>,
  right: List<Operand>,
): Expression[] {
  const first = collect(`the first list of ${call}`, left);
  const second = collect(`the second list of ${call}`, right);
  checkSameLength(`The two lists of ${call}`, first.length, second.length);
  return first.map((item, index) => binary(op, item, second[index]));
}

function readRows(
  call: string,
  matrix: Matrix,
  length: number,
  partner: string = 'the vector',
): Operand[][] {
  return Array.from(toArray(call, matrix), (row: List<Operand>, index: number): Operand[] => {
    const operands = collect(`row ${index} of ${call}`, row);
    checkSameLength(`Row ${index} and ${partner} of ${call}`, operands.length, length);
    return operands;
  });
}

function innerProduct(left: readonly Operand[], right: readonly Operand[]): Expression {
  const terms: Expression[] = [];
  const weights: number[] = [];
  let offset = 0;
  for (let index = 0; index < left.length; index++) {
    let [factor, term] = [plain(left[index]), plain(right[index])];
    if (typeof term === 'number') [factor, term] = [term, factor];
    if (typeof term === 'number') {
      offset += (factor as number) * term;
    } else if (factor !== 0) {
      terms.push(typeof factor === 'number' ? term : factor.mul(term));
      weights.push(typeof factor === 'number' ? factor : 1);
    }
  }
  return linearCombination(terms, weights, offset);
}

/** The literals of a formula arrive as constant nodes, and serve as weights too. */
function plain(operand: Operand): Operand {
  return operand instanceof Constant ? operand.value : operand;
}

function plus(left: Operand, right: Operand): Operand {
  if (typeof left !== 'number') return left.add(right);
  return typeof right === 'number' ? left + right : right.add(left);
}

function times(left: Operand, right: Operand): Operand {
  if (typeof left !== 'number') return left === right ? left.pow(2) : left.mul(right);
  return typeof right === 'number' ? left * right : right.mul(left);
}
