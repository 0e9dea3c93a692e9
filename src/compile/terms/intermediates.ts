import { Op } from '../../operators/operators.js';
import { GraphOp, Kind, type Graph } from '../graph.js';
import { IntegerList } from '../../wasm/lists.js';
import { orderByKey } from '../sparse.js';
import { bytes, ints, intsFrom, release } from '../../wasm/arena.js';

/** A shared node of up to this many operations is cheaper to repeat than to keep. */
const REPEATED_SIZE = 8;
/** Longer sums stay out of shapes, or each length would make a shape of its own. */
const INLINE_SUMMANDS = 4;
/** Sizes are bytes, and stop counting here. */
const HUGE = 255;

export interface Usage {
  /** How often a node is used: 0, 1, or 2 for more. */
  readonly uses: Uint8Array;
  /** 1 where a node's derivative reaches a root. */
  readonly active: Uint8Array;
}

/** The nodes that are evaluated once, and are inputs to whatever uses them. */
export interface Intermediates {
  readonly isIntermediate: Uint8Array;
  /** In order of level. */
  readonly nodes: Int32Array;
  /** For each of `nodes`, the length of the longest chain of intermediates below it. */
  readonly levels: Int32Array;
}

export function findUsage(graph: Graph): Usage {
  const { ops, kinds, starts, operands, roots } = graph;
  const uses = bytes(ops.length);
  const active = bytes(ops.length);
  // @wasm
  for (let i = 0; i < roots.length; i++) {
    if (uses[roots[i]] < 2) uses[roots[i]]++;
    if (kinds[roots[i]] === Kind.Smooth) active[roots[i]] = 1;
  }
  // @wasm
  for (let node = ops.length - 1; node >= 0; node--) {
    if (uses[node] === 0 || kinds[node] < Kind.Flat) continue;
    const start = starts[node];
    const end = starts[node + 1];
    let firstActive = ops[node] === Op.Select ? start + 1 : start;
    if (active[node] === 0) firstActive = end;
    for (let k = start; k < end; k++) {
      const operand = operands[k];
      if (uses[operand] < 2) uses[operand]++;
      if (k >= firstActive && kinds[operand] === Kind.Smooth) active[operand] = 1;
    }
  }
  return { uses, active };
}

/**
 * Chooses them so that no nonlinear term has more than `sizeLimit` operations, and no sizeable
 * node is visited from two places.
 */
export function findIntermediates(graph: Graph, { uses }: Usage, sizeLimit: number): Intermediates {
  const { ops, kinds, linear } = graph;
  const finder = new IntermediateFinder(graph, sizeLimit);
  const { sizes } = finder;
  const repeatedSize = Math.min(REPEATED_SIZE, sizeLimit - 1);
  // @wasm
  for (let node = 0; node < ops.length; node++) {
    if (uses[node] === 0 || kinds[node] < Kind.Flat || ops[node] === Op.Variable) continue;
    if (linear[node]) finder.measureLinear(node);
    else if (ops[node] === Op.Total) finder.isolate(node);
    else finder.fitNonlinear(node);
    if (uses[node] > 1 && sizes[node] > repeatedSize) finder.choose(node);
  }
  return sortByLevel(graph, finder.isIntermediate, finder.nodes.view());
}

class IntermediateFinder {
  readonly isIntermediate: Uint8Array;
  readonly nodes: IntegerList;
  /** Operations in a node's tree, down to the intermediates. */
  readonly sizes: Uint8Array;
  /** For a linear node, how many things that vary it adds up. */
  private readonly summands: Uint8Array;

  constructor(
    private readonly graph: Graph,
    private readonly sizeLimit: number,
  ) {
    this.isIntermediate = bytes(graph.ops.length);
    this.nodes = new IntegerList(graph.ops.length);
    this.sizes = bytes(graph.ops.length);
    this.summands = bytes(graph.ops.length);
  }

  choose(node: number): void {
    this.isIntermediate[node] = 1;
    this.sizes[node] = this.summands[node] = 0;
    this.nodes.append(node);
  }

  /** A total has kernels of its own, so it is part of no term, and no term is part of it. */
  isolate(node: number): void {
    const { ops, kinds, starts, operands } = this.graph;
    for (let k = starts[node]; k < starts[node + 1]; k++) {
      const argument = operands[k];
      const hasSlot =
        kinds[argument] < Kind.Flat ||
        ops[argument] === Op.Variable ||
        this.isIntermediate[argument] === 1;
      if (!hasSlot) this.choose(argument);
    }
    this.choose(node);
  }

  /** Rows take linear nodes apart whatever their size, so these force no intermediate below them. */
  measureLinear(node: number): void {
    const { starts, operands, ops, kinds } = this.graph;
    const { sizes, summands } = this;
    const end = starts[node + 1];
    let size = ops[node] === Op.Sum ? 2 * (end - starts[node]) : 1;
    let count = 0;
    for (let k = starts[node]; k < end && size < HUGE; k++) {
      const operand = operands[k];
      size += sizes[operand];
      if (kinds[operand] >= Kind.Flat) count += summands[operand] || 1;
    }
    sizes[node] = size < HUGE ? size : HUGE;
    summands[node] = count < HUGE ? count : HUGE;
  }

  fitNonlinear(node: number): void {
    const { starts, operands } = this.graph;
    const { sizes, summands } = this;
    for (;;) {
      let size = 1;
      let largest = operands[starts[node]];
      for (let k = starts[node]; k < starts[node + 1]; k++) {
        const operand = operands[k];
        if (summands[operand] > INLINE_SUMMANDS) this.choose(operand);
        if (sizes[operand] > sizes[largest]) largest = operand;
        size += sizes[operand];
      }
      sizes[node] = size;
      if (size <= this.sizeLimit) return;
      if (sizes[largest] > 0) this.choose(largest);
    }
  }
}

function sortByLevel(graph: Graph, isIntermediate: Uint8Array, nodes: Int32Array): Intermediates {
  if (nodes.length === 0) return { isIntermediate, nodes, levels: nodes };
  const { starts, operands } = graph;
  const levelOf = ints(isIntermediate.length);
  // @wasm
  for (let node = 0; node < isIntermediate.length; node++) {
    let level = 0;
    for (let k = starts[node]; k < starts[node + 1]; k++) {
      const above = levelOf[operands[k]] + isIntermediate[operands[k]];
      if (above > level) level = above;
    }
    levelOf[node] = level;
  }
  const { order } = orderByKey(intsFrom(nodes.map((node) => levelOf[node])), nodes.length);
  const sorted = intsFrom(order.map((position) => nodes[position]));
  return { isIntermediate, nodes: sorted, levels: intsFrom(sorted.map((node) => levelOf[node])) };
}

/** Upper bounds for all rows together. */
export interface Room {
  readonly tokens: number;
  readonly inputs: number;
  /** Terms, and linear nodes that wait to be taken apart. */
  readonly summands: number;
}

/** A small shared node counts for each use. */
export function measureRoom(graph: Graph, { isIntermediate, nodes }: Intermediates): Room {
  const { ops, kinds, linear, starts, operands, roots } = graph;
  const visits = ints(ops.length);
  // @wasm
  for (let i = 0; i < roots.length; i++) visits[roots[i]]++;
  let operations = 0;
  let inputs = 0;
  let summands = roots.length + nodes.length;
  // @wasm
  for (let node = ops.length - 1; node >= 0; node--) {
    const isInput =
      isIntermediate[node] === 1 || kinds[node] < Kind.Flat || ops[node] === Op.Variable;
    const count = isIntermediate[node] === 1 ? 1 : isInput ? 0 : visits[node];
    const width = starts[node + 1] - starts[node];
    if (isInput) inputs += visits[node];
    if (ops[node] === Op.Sum || ops[node] === GraphOp.Power) inputs += count * (width + 1);
    operations += count + visits[node];
    summands += count * linear[node] * width;
    for (let k = starts[node]; k < starts[node + 1]; k++) visits[operands[k]] += count;
  }
  release(visits);
  return { tokens: 3 * (operations + inputs), inputs, summands };
}
