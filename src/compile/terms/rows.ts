import type { Total } from '../../expression/total.js';
import { Op } from '../../operators/operators.js';
import { findIntermediates, findUsage, type Intermediates, type Usage } from './intermediates.js';
import { TermEncoder } from './encoder.js';
import { Kind, type Graph } from '../graph.js';
import { TermGroups } from './groups.js';
import { IntegerList, NumberList } from '../lists.js';
import { Slots } from './slots.js';
import { PatternBuilder } from '../sparse.js';
import { bytes, floats } from '../../wasm/arena.js';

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
  readonly groups: TermGroups = new TermGroups();
  readonly offsets: Float64Array;
  /** Every column in which a row has a derivative. */
  readonly pattern: PatternBuilder;
  /** The linear part, over `pattern`. */
  readonly coefficients: NumberList = new NumberList();
  /** 1 for a column that some term may leave unused. */
  readonly switchable: Uint8Array;
  /** Pairs: the row and the batch at which each stage ends. */
  readonly stages: IntegerList = new IntegerList();
  /** Triples: group, first term, last term + 1. */
  readonly batches: IntegerList = new IntegerList();

  private readonly encoder: TermEncoder;
  private readonly pendingNodes: IntegerList = new IntegerList();
  private readonly pendingWeights: NumberList = new NumberList();
  private row: number = 0;
  private differentiable: boolean = true;
  private firstBatchOfStage: number = 0;

  constructor(
    private readonly graph: Graph,
    private readonly usage: Usage,
    private readonly intermediates: Intermediates,
    readonly variableCount: number,
    private readonly tokenBudget: number,
  ) {
    this.intermediateCount = intermediates.nodes.length;
    this.slots = new Slots(graph, intermediates, variableCount);
    this.encoder = new TermEncoder(graph, usage.uses, this.slots);
    this.offsets = floats(this.intermediateCount + graph.roots.length);
    this.pattern = new PatternBuilder(variableCount + this.intermediateCount);
    this.switchable = bytes(variableCount + this.intermediateCount);
  }

  /** Returns false on finding that the shapes exceed the budget. */
  build(): boolean {
    const { nodes, levels } = this.intermediates;
    const { roots, linear } = this.graph;
    for (let i = 0; i < nodes.length; i++) {
      this.differentiable = this.usage.active[nodes[i]] === 1;
      if (linear[nodes[i]]) this.expand(nodes[i], 1);
      else this.addTerm(nodes[i], 1, true);
      if (!this.finishRow()) return false;
      if (i + 1 === nodes.length || levels[i + 1] !== levels[i]) this.finishStage();
    }
    this.differentiable = true;
    for (let i = 0; i < roots.length; i++) {
      this.add(roots[i], 1);
      if (!this.finishRow()) return false;
    }
    this.finishStage();
    return true;
  }

  private finishRow(): boolean {
    const { pendingNodes: nodes, pendingWeights: weights } = this;
    while (nodes.length > 0) {
      this.expand(nodes.items[--nodes.length], weights.items[--weights.length]);
    }
    this.pattern.endRow();
    this.row++;
    return this.groups.tokenCount <= this.tokenBudget;
  }

  private finishStage(): void {
    this.firstBatchOfStage = this.batches.length;
    this.stages.push(this.row);
    this.stages.push(this.batches.length);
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
      this.pendingNodes.push(node);
      this.pendingWeights.push(weight);
    } else this.addTerm(node, weight, false);
  }

  private addTerm(node: number, weight: number, expand: boolean): void {
    const { encoder, batches } = this;
    encoder.encode(node, this.differentiable, expand);
    const { ops, expressions } = this.graph;
    const group =
      ops[node] === Op.Total
        ? this.groups.addTotal(encoder, expressions[node] as Total)
        : this.groups.find(encoder);
    if (group.batch < this.firstBatchOfStage) {
      group.batch = batches.length;
      batches.push(group.index);
      batches.push(group.targets.length);
      batches.push(group.targets.length);
    }
    batches.items[group.batch + 2]++;
    group.targets.push(this.variableCount + this.row);
    group.weights.push(weight);
    const { inputs, inputCount } = encoder;
    for (let i = 0; i < inputCount; i++) group.inputs.push(inputs[i]);
    const { variableInputs } = group;
    for (let i = 0; i < variableInputs.length; i++) {
      const column = inputs[variableInputs[i]];
      group.gradientPositions.push(this.positionOf(column));
      if (group.hasSwitch) this.switchable[column] = 1;
    }
  }

  private positionOf(column: number): number {
    const position = this.pattern.add(column);
    if (position === this.coefficients.length) this.coefficients.push(0);
    return position;
  }
}
