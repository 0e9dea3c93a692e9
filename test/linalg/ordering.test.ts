import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../src/linalg/analyse.js';
import { chooseOrder } from '../../src/linalg/portable/ordering/choose-order.js';
import { dissect } from '../../src/linalg/portable/ordering/dissection.js';
import { type Graph, graphOfPattern } from '../../src/linalg/portable/ordering/graph.js';
import { orderByMinimumDegree } from '../../src/linalg/portable/ordering/minimum-degree.js';
import { Pattern } from '../../src/linalg/portable/ordering/pattern.js';
import { EliminationTree } from '../../src/linalg/portable/symbolic/elimination-tree.js';
import {
  type Entry,
  gridEdges,
  laplacian,
  type Matrix,
  matrixOf,
  randomNumbers,
} from './matrices.js';

const graphOf = ({ size, rows, columns }: Matrix) =>
  graphOfPattern(new Pattern(size, rows.length, rows, columns));
const fillOf = (tree: EliminationTree) => tree.below.reduce((sum, count) => sum + count, 0);

function treeOf(graph: Graph, method: 'degree' | 'dissection') {
  const role = new Int32Array(graph.size);
  const order = new Int32Array(graph.size);
  if (method === 'dissection') dissect(graph, role, order, graph.size);
  orderByMinimumDegree(graph, role, order);
  expect(order.toSorted()).toEqual(order.map((_, k) => k));
  return new EliminationTree(graph, order);
}

/** Column counts by forming the factor's pattern. */
function countsByElimination({ size, rows, columns }: Matrix, order: Int32Array) {
  const below = Array.from({ length: size }, () => new Set<number>());
  const position = new Int32Array(size);
  order.forEach((vertex, k) => (position[vertex] = k));
  rows.forEach((row, k) => {
    const [a, b] = [position[row], position[columns[k]]];
    if (a !== b) below[Math.min(a, b)].add(Math.max(a, b));
  });
  for (const column of below) {
    const parent = Math.min(...column);
    for (const row of column) if (row !== parent) below[parent].add(row);
  }
  return Int32Array.from(below, (column) => column.size);
}

describe('ordering', () => {
  it('gives a permutation with exact counts, on graphs with hubs and loose parts', () => {
    const method = fc.constantFrom('degree', 'dissection');
    const property = fc.property(fc.noBias(fc.integer()), method, (seed, name) => {
      const random = randomNumbers(seed);
      const pick = (count: number) => Math.floor(count * random());
      const size = 1 + pick(700);
      const hubs = 1 + pick(8);
      const entries: Entry[] = [];
      for (let k = pick(2 * size); k > 0; k--) entries.push([pick(size), pick(size), 1]);
      for (let k = pick(3 * size); k > 0; k--)
        entries.push([pick(Math.min(hubs, size)), pick(size), 1]);
      const matrix = matrixOf(size, entries);
      const tree = treeOf(graphOf(matrix), name);
      expect(tree.below).toEqual(countsByElimination(matrix, tree.order));
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it('has no fill on a tree or on an arrowhead that points the wrong way', () => {
    const random = randomNumbers(2);
    const size = 5000;
    for (const parent of [(i: number) => Math.floor(i * random()), () => 0]) {
      const edges = Array.from({ length: size - 1 }, (_, i): Entry => [i + 1, parent(i + 1), 1]);
      expect(fillOf(chooseOrder(graphOf(matrixOf(size, edges))))).toBe(size - 1);
    }
  });

  it('eliminates long rows along the way when they are too short to set aside', () => {
    const [size, rowCount, length] = [20_000, 100, 200];
    const { edges } = gridEdges(size);
    for (let k = 0; k < rowCount * length; k++) edges.push([size + Math.floor(k / length), k, 1]);
    const tree = chooseOrder(graphOf(matrixOf(size + rowCount, edges)));
    expect(fillOf(tree)).toBeLessThan(1.5 * edges.length);
  });

  it('stays well within the bound of 31/4·n·log₂ k for dissection of a k×k grid', () => {
    const graph = graphOf(laplacian(128, 128));
    const [degree, dissection] = [treeOf(graph, 'degree'), treeOf(graph, 'dissection')];
    expect(fillOf(degree)).toBeLessThan(3.5 * graph.size * 7);
    expect(dissection.flops).toBeLessThan(0.9 * degree.flops);
  });

  it('chooses dissection on a 3-D grid, where it saves much of the work', () => {
    const graph = graphOf(laplacian(20, 20, 20));
    expect(chooseOrder(graph).flops).toBeLessThan(0.6 * treeOf(graph, 'degree').flops);
  });

  it('factors a chain of 400,000 in linear space', () => {
    const matrix = laplacian(400_000);
    const factorization = analyse(matrix);
    factorization.factor(matrix.values, 1e-8);
    expect(factorization.positive).toBe(matrix.size);
    expect(factorization.entries).toBeLessThan(101 * analyse(laplacian(4000)).entries);
  });
});
