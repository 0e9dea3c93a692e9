import { compile, type CompiledProblem } from '../../compile/compile.js';
import { nodeValues } from '../../compile/evaluate.js';
import { operandsOf, soleReaders } from '../../compile/kinks/readers.js';
import type { Expression } from '../../expression/expression.js';
import type { ImageOf } from '../../expression/substitute.js';
import type { Snapshot } from '../../model/snapshot.js';
import { Op, OPERATORS, type Operation } from '../../operators/operators.js';
import { withinBounds } from '../../problem/vectors.js';
import type { PrimalDual, Transformation } from '../transformation.js';
import { exactCorners } from './exact-corners.js';
import { Extension } from './extension.js';

/**
 * Gives each of some corners a variable, held on one side of all its pieces: t ≥ a and t ≥ b for
 * max(a, b). The model's own variables and rows come first, so the way back is to drop the rest.
 */
export class Epigraph implements Transformation {
  readonly problem: CompiledProblem;
  private readonly extension: Extension;
  /** The node that each new variable stands for. */
  private readonly nodes: number[] = [];
  /** Corners that are part of the one that reads them, as in max(|a|, |b|). */
  private readonly merged: Set<number>;

  private constructor(
    private readonly original: CompiledProblem,
    private readonly corners: readonly number[],
  ) {
    const { ops } = original.graph;
    const readers = soleReaders(original.graph);
    const lifted = new Set(corners);
    const isMin = (node: number): boolean => ops[node] === Op.Min;
    this.merged = new Set(
      corners.filter((node) => lifted.has(readers[node]) && isMin(readers[node]) === isMin(node)),
    );
    this.extension = new Extension(original, (kink, imageOf, extension) => {
      const { node } = kink;
      if (!lifted.has(node) || this.merged.has(node)) return undefined;
      const { pieces, constants } = this.piecesOf(node, imageOf);
      const name = `${OPERATORS[ops[node] as Operation].name}(…)`;
      const limit = constants.reduce(
        (a, b) => (isMin(node) ? Math.min(a, b) : Math.max(a, b)),
        isMin(node) ? Infinity : -Infinity,
      );
      const t = isMin(node)
        ? extension.addVariable(name, -Infinity, limit)
        : extension.addVariable(name, limit, Infinity);
      for (const piece of pieces) extension.addRow(kink, isMin(node) ? piece.sub(t) : t.sub(piece));
      this.nodes.push(node);
      return t;
    });
    this.problem = compile(this.extend(original.snapshot));
  }

  /** Absent if no corner can be replaced exactly at the problem's present numbers. */
  static of(problem: CompiledProblem): Epigraph | undefined {
    const corners = exactCorners(problem);
    return corners.length > 0 ? new Epigraph(problem, corners) : undefined;
  }

  /** Call once the original problem has loaded the snapshot. */
  load(snapshot: Snapshot): boolean {
    if (String(exactCorners(this.original)) !== String(this.corners)) return false;
    this.problem.load(this.extend(snapshot));
    return true;
  }

  /** Multipliers that the start lacks are 0. */
  forward({ x, multipliers }: PrimalDual): PrimalDual {
    return {
      x: Array.from(x).concat(this.valuesAt(this.original.snapshot, x)),
      multipliers: this.problem.startMultipliers.map((_, i) => multipliers[i] ?? 0),
    };
  }

  private extend(base: Snapshot): Snapshot {
    return this.extension.extend(base, [], this.valuesAt(base, base.start));
  }

  /** The new variables' values at x. */
  private valuesAt(base: Snapshot, x: ArrayLike<number>): number[] {
    const values = nodeValues(this.original.graph, withinBounds(base, x), base.parameters);
    return this.nodes.map((node) => (Number.isFinite(values[node]) ? values[node] : 0));
  }

  private piecesOf(
    corner: number,
    imageOf: ImageOf,
  ): { pieces: Expression[]; constants: number[] } {
    const { graph } = this.original;
    const pieces: Expression[] = [];
    const constants: number[] = [];
    const pending = [corner];
    for (const node of pending) {
      for (const operand of new Set(operandsOf(graph, node))) {
        const image = imageOf(graph.expressionOf(operand));
        if (graph.ops[node] === Op.Abs) pieces.push(image, image.neg());
        else if (this.merged.has(operand)) pending.push(operand);
        else if (graph.ops[operand] === Op.Constant) constants.push(graph.values[operand]);
        else pieces.push(image);
      }
    }
    return { pieces, constants };
  }
}
