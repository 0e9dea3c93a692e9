import {
  findIntermediates,
  findUsage,
  measureRoom,
  type Intermediates,
  type Usage,
} from './intermediates.js';
import { TERM_CAPACITY, TermEncoder } from './encoder.js';
import { Kind, type Graph } from '../graph.js';
import { TermGroups } from './groups.js';
import { IntegerList, NumberList } from '../../wasm/lists.js';
import { Slots } from './slots.js';
import { PatternBuilder } from '../sparse.js';
import { bytes, floats, ints } from '../../wasm/arena.js';

/**
 * Limits on a term's operations, tried in turn. Large terms evaluate fastest, but each new shape
 * has to be traced; single operations come in only a few dozen shapes.
 */
const SIZE_LIMITS = [20, 5];
/** The tokens of distinct shapes that any model may have traced, */
const TOKEN_ALLOWANCE = 600;
/** and one more for this many nodes, since tracing a token costs about as much as compiling them. */
const NODES_PER_TOKEN = 500;

/** Splits the graph into rows: first the intermediates, then one for each root. */
export function splitIntoRows(graph: Graph, variableCount: number): Rows {
  const usage = findUsage(graph);
  const budget = TOKEN_ALLOWANCE + graph.ops.length / NODES_PER_TOKEN;
  for (let attempt = 0; ; attempt++) {
    const isLast = attempt === SIZE_LIMITS.length;
    const intermediates = findIntermediates(graph, usage, isLast ? 1 : SIZE_LIMITS[attempt]);
    const rows = new Rows(graph, usage, intermediates, variableCount, isLast ? Infinity : budget);
    if (rows.build()) return rows;
  }
}

/**
 * Each row is offset + Σ coefficient · column + Σ weight · term, where the columns are the
 * variables and then the intermediates. A *stage* is a run of rows that do not use one another, and
 * a *batch* is the terms of one group in one stage.
 */
export class Rows {
  readonly intermediateCount: number;
  readonly slots: Slots;
  readonly groups: TermGroups;
  readonly offsets: Float64Array;
  /** Every column in which a row has a derivative. */
  readonly pattern: PatternBuilder;
  /** The linear part, over `pattern`. */
  readonly coefficients: NumberList;
  /** 1 for a column that some term may leave unused. */
  readonly switchable: Uint8Array;
  /** Pairs: the row and the batch at which each stage ends. */
  readonly stages: IntegerList;
  /** Triples: group, first term, last term + 1. */
  readonly batches: IntegerList;

  private readonly encoder: TermEncoder;
  private readonly pendingNodes: IntegerList;
  private readonly pendingWeights: NumberList;
  /** For each group, 1 + where its latest batch is. */
  private readonly latestBatches: Int32Array;
  private row: number = 0;
  private differentiable: boolean = true;
  private firstBatchOfStage: number = 0;

  constructor(
    readonly graph: Graph,
    private readonly usage: Usage,
    private readonly intermediates: Intermediates,
    readonly variableCount: number,
    private readonly tokenBudget: number,
  ) {
    this.intermediateCount = intermediates.nodes.length;
    const room = measureRoom(graph, intermediates);
    const shapeRoom = Math.min(room.tokens, Math.ceil(tokenBudget) + TERM_CAPACITY);
    const rowCount = this.intermediateCount + graph.roots.length;
    const columnCount = variableCount + this.intermediateCount;
    this.slots = new Slots(graph, intermediates, variableCount, room.inputs);
    this.encoder = new TermEncoder(graph, usage.uses, this.slots);
    this.groups = new TermGroups(room, shapeRoom);
    this.offsets = floats(rowCount);
    this.pattern = new PatternBuilder(rowCount, columnCount, room.inputs);
    this.coefficients = new NumberList(room.inputs);
    this.switchable = bytes(columnCount);
    this.stages = new IntegerList(2 * (this.intermediateCount + 1));
    this.batches = new IntegerList(
      3 * Math.min(room.summands, shapeRoom * (this.intermediateCount + 1)),
    );
    this.latestBatches = ints(shapeRoom);
    this.pendingNodes = new IntegerList(room.summands);
    this.pendingWeights = new NumberList(room.summands);
  }

  /** Returns false on finding that the shapes exceed the budget. */
  build(): boolean {
    const { intermediateCount, offsets, pendingNodes, pendingWeights } = this;
    const { nodes, levels } = this.intermediates;
    const { roots, linear } = this.graph;
    // @wasm
    for (; this.row < offsets.length; this.row++) {
      const { row } = this;
      const isRoot = row >= intermediateCount;
      const node = isRoot ? roots[row - intermediateCount] : nodes[row];
      this.differentiable = isRoot || this.usage.active[node] === 1;
      if (isRoot) this.add(node, 1);
      else if (linear[node]) this.postpone(node, 1);
      else this.addTerm(node, 1, true);
      for (; pendingNodes.length > 0;) {
        this.expand(
          pendingNodes.items[--pendingNodes.length],
          pendingWeights.items[--pendingWeights.length],
        );
      }
      this.pattern.endRow();
      if (this.groups.tokens.length > this.tokenBudget) return false;
      const isLast = row + 1 === (isRoot ? offsets.length : intermediateCount);
      if (isLast || (!isRoot && levels[row + 1] !== levels[row])) this.finishStage();
    }
    return true;
  }

  private finishStage(): void {
    this.firstBatchOfStage = this.batches.length;
    this.stages.append(this.row + 1);
    this.stages.append(this.batches.length);
  }

  private postpone(node: number, weight: number): void {
    this.pendingNodes.append(node);
    this.pendingWeights.append(weight);
  }

  private expand(node: number, weight: number): void {
    const { starts, operands, weights, values } = this.graph;
    if (values[node] !== 0) this.offsets[this.row] += weight * values[node];
    for (let k = starts[node], end = starts[node + 1]; k < end; k++) {
      if (weights[k] !== 0) this.add(operands[k], weight * weights[k]);
    }
  }

  private add(node: number, weight: number): void {
    const kind = this.graph.kinds[node];
    const slot = this.slots.ofNode[node];
    if (kind === Kind.Constant) {
      this.offsets[this.row] += weight * this.graph.values[node];
    } else if (slot >= 0 && kind === Kind.Smooth && this.differentiable) {
      const position = this.positionOf(slot);
      this.coefficients.items[position] += weight;
    } else if (slot < 0 && kind >= Kind.Flat && this.graph.linear[node] === 1) {
      this.postpone(node, weight);
    } else this.addTerm(node, weight, false);
  }

  private addTerm(node: number, weight: number, expand: boolean): void {
    const { encoder, batches, groups, latestBatches } = this;
    if (groups.tokens.length > this.tokenBudget) return;
    encoder.encode(node, this.differentiable, expand);
    const group = groups.add(encoder, node, this.variableCount + this.row, weight);
    if (latestBatches[group] <= this.firstBatchOfStage) {
      latestBatches[group] = batches.length + 1;
      batches.append(group);
      batches.append(groups.sizes.items[group] - 1);
      batches.append(0);
    }
    batches.items[latestBatches[group] + 1] = groups.sizes.items[group];
    for (let i = 0; i < encoder.variables.length; i++) {
      const column = encoder.variables.items[i];
      groups.gradientPositions.append(this.positionOf(column));
      if (encoder.hasSwitch) this.switchable[column] = 1;
    }
  }

  private positionOf(column: number): number {
    const position = this.pattern.add(column);
    if (position === this.coefficients.length) this.coefficients.append(0);
    return position;
  }
}
