import { Op } from '../operators/operators.js';
import { isSquare } from './curves.js';
import { nodeForm, type Form, type NodePool } from './forms.js';
import { ONE, point, ZERO, type Interval } from './interval.js';
import { Special } from './partials.js';
import { roundingError } from './rounding.js';

const TWO: Interval = point(2);
/** The factor is dense, and past this order it would swamp the linear programs. */
const LARGEST_ORDER = 200;
/** What is left of a diagonal entry below this share is rounding. */
const SINGULAR = 1e-11;
/** A form is taken for convex if what its squares leave over is within this share of the diagonal. */
const LEFT_OVER = 1e-8;
/** The middle of a wider range says nothing of where the solution lies. */
const VAST = 1e4;
/** How much of the diagonal can be set apart is found to within 2⁻¹⁰. */
const BISECTIONS = 10;

/** weight·left·right, as the term of a form. */
interface Product {
  readonly node: number;
  readonly weight: Interval;
  readonly left: Form;
  readonly right: Form;
}

/**
 * A form that is at most the given one and equal to it but for rounding, in which each convex group of
 * products has become a sum of squares. Tangents then close its gap, where products need branching.
 * Returns nothing if there is no such group. Groups for which `isWanted` is false are left alone.
 */
export function asSquares(
  pool: NodePool,
  form: Form,
  isWanted: (bases: readonly number[], productCount: number) => boolean,
): Form | undefined {
  const terms = new Map(form.terms);
  const parts: [Interval, Form][] = [];
  for (const { bases, products } of groupsOf(productsOf(pool, form))) {
    // Squares are already as good, unless fewer would do.
    const isPlain =
      products.length <= 2 * bases.length && products.every(({ left, right }) => left === right);
    if (isPlain || bases.length > LARGEST_ORDER || !isWanted(bases, products.length)) continue;
    const squares = decompose(pool, bases, matrixOf(bases, products));
    if (!squares) continue;
    parts.push(...squares);
    for (const { node, weight, left, right } of products) {
      terms.delete(node);
      parts.push(
        [weight.mul(left.offset), right],
        [weight.mul(right.offset), { ...left, offset: ZERO }],
      );
    }
  }
  return parts.length > 0
    ? pool.combine([[ONE, { offset: form.offset, terms }], ...parts])
    : undefined;
}

function productsOf(pool: NodePool, form: Form): Product[] {
  return [...form.terms].flatMap(([node, weight]): Product[] => {
    const { op, operands } = pool.nodes[node];
    if (op !== Op.Mul && !isSquare(pool.nodes[node])) return [];
    const [left, right = left] = operands.map((operand) => pool.formOf(operand));
    return [{ node, weight, left, right }];
  });
}

/** Products that share no base, even through others, can be treated apart. */
function groupsOf(products: readonly Product[]): { bases: number[]; products: Product[] }[] {
  const basesOf = ({ left, right }: Product): number[] => [
    ...left.terms.keys(),
    ...right.terms.keys(),
  ];
  const waiting = new Map<number, Product[]>();
  for (const product of products) {
    for (const base of basesOf(product)) {
      if (!waiting.get(base)?.push(product)) waiting.set(base, [product]);
    }
  }
  const groups = [];
  for (const first of waiting.keys()) {
    const bases = new Set([first]);
    const members = new Set<Product>();
    for (const base of bases) {
      for (const product of waiting.get(base) ?? []) {
        if (!members.has(product)) for (const other of basesOf(product)) bases.add(other);
        members.add(product);
      }
      waiting.delete(base);
    }
    groups.push({ bases: [...bases], products: [...members] });
  }
  return groups;
}

function matrixOf(bases: readonly number[], products: readonly Product[]): Interval[][] {
  const places = new Map(bases.map((base, k) => [base, k]));
  const matrix = bases.map(() => bases.map(() => ZERO));
  for (const { weight, left, right } of products) {
    for (const [a, first] of left.terms) {
      for (const [b, second] of right.terms) {
        const [i, j] = [places.get(a) as number, places.get(b) as number];
        const half = weight.mul(first).mul(second).scale(0.5);
        matrix[i][j] = matrix[i][j].add(half);
        matrix[j][i] = matrix[j][i].add(half);
      }
    }
  }
  return matrix;
}

function decompose(
  pool: NodePool,
  bases: readonly number[],
  matrix: Interval[][],
): [Interval, Form][] | undefined {
  const middle = matrix.map((row) => Float64Array.from(row, (entry) => entry.middle));
  if (!middle.every((row, i) => row[i] > 0)) return undefined;
  const apart = diagonalApart(middle);
  const factor = factorise(middle, apart);
  const lost = leftOver(matrix, apart, factor);
  if (!lost.every((loss, i) => loss <= LEFT_OVER * middle[i][i])) return undefined;
  const square = (form: Form): Form => nodeForm(pool.make(Special.Power, [pool.nodeOf(form)], TWO));
  const centres = bases
    .map((base) => pool.ranges[base])
    .map((range) => (range.width < VAST ? range.middle : 0));
  // u² is (u − m)² + 2mu − m². Small squares keep the simplex method's tolerances small.
  const mixed = factor.flatMap((line): [Interval, Form][] => {
    const terms = new Map(
      bases.flatMap((base, j) => (line[j] ? [[base, point(line[j])] as const] : [])),
    );
    const middle = line.reduce((total, weight, j) => total + weight * centres[j], 0);
    return [
      [ONE, square({ offset: point(-middle), terms })],
      [point(2 * middle), { offset: point(-middle).scale(0.5), terms }],
    ];
  });
  const single = bases.map((base, j): [Interval, Form] => [
    point(point(apart[j]).sub(point(lost[j])).lower),
    square(nodeForm(base)),
  ]);
  return [...mixed, ...single];
}

/**
 * As much of the diagonal as leaves the rest convex, in proportion to each base's own curvature when
 * the others follow it. The square of one variable has stronger cuts, if that is whole or switched.
 */
function diagonalApart(matrix: readonly Float64Array[]): Float64Array {
  const order = matrix.length;
  const none = new Float64Array(order);
  const own = ownCurvatures(matrix);
  if (!own) return none;
  let share = 0;
  for (let step = 1; step <= BISECTIONS; step++) {
    const trial = share + 2 ** -step;
    if (
      factorise(
        matrix,
        own.map((value) => trial * value),
      ).length === order
    )
      share = trial;
  }
  return own.map((value) => share * value);
}

/** The reciprocals of the inverse's diagonal, by Gauss and Jordan. Nothing unless the matrix is definite. */
function ownCurvatures(matrix: readonly Float64Array[]): Float64Array | undefined {
  const swept = matrix.map((row) => row.slice());
  for (const [k, line] of swept.entries()) {
    const pivot = line[k];
    if (!(pivot > SINGULAR * matrix[k][k])) return undefined;
    line[k] = 1;
    for (let j = 0; j < line.length; j++) line[j] /= pivot;
    for (const row of swept) {
      const factor = row[k];
      if (row === line || factor === 0) continue;
      row[k] = 0;
      for (let j = 0; j < row.length; j++) row[j] -= factor * line[j];
    }
  }
  return Float64Array.from(swept, (row, k) => 1 / row[k]);
}

/** Cholesky's columns of the matrix less a diagonal, passing over those whose pivot is not positive. */
function factorise(matrix: readonly Float64Array[], apart: Float64Array): Float64Array[] {
  const lines: Float64Array[] = [];
  const left = matrix.map((row, k) => row[k] - apart[k]);
  const waiting = new Set(matrix.keys());
  for (;;) {
    // Taking the least used-up pivot first keeps a singular matrix's rounding small.
    let k = -1;
    for (const j of waiting) if (k < 0 || left[j] / matrix[j][j] > left[k] / matrix[k][k]) k = j;
    if (k < 0 || !(left[k] > SINGULAR * matrix[k][k])) return lines;
    waiting.delete(k);
    const line = new Float64Array(matrix.length);
    line[k] = Math.sqrt(left[k]);
    for (const j of waiting) {
      let rest = matrix[k][j];
      for (const earlier of lines) rest -= earlier[k] * earlier[j];
      line[j] = rest / line[k];
      left[j] -= line[j] ** 2;
    }
    lines.push(line);
  }
}

/**
 * A diagonal whose form is at least that of whatever the squares miss, as 2|xy| ≤ s·x² + y²/s. So the
 * factor itself need not be accurate.
 */
function leftOver(
  matrix: Interval[][],
  apart: Float64Array,
  factor: readonly Float64Array[],
): number[] {
  const roots = matrix.map((row, i) => Math.sqrt(row[i].middle));
  return matrix.map((row, i) => {
    let total = 0;
    row.forEach(({ middle, radius }, j) => {
      let rest = middle - (i === j ? apart[i] : 0);
      let size = Math.abs(middle) + Math.abs(rest);
      for (const line of factor) {
        rest -= line[i] * line[j];
        size += Math.abs(line[i] * line[j]);
      }
      total +=
        ((Math.abs(rest) + radius + roundingError(factor.length, size)) * roots[i]) / roots[j];
    });
    return total + roundingError(row.length + 4, total);
  });
}
