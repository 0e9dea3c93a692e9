import { Op } from '../../operators/operators.js';
import { floats, ints, release } from '../../wasm/arena.js';
import { IntegerList, NumberList } from '../../wasm/lists.js';
import { orderByKey } from '../sparse.js';
import type { TermEncoder } from './encoder.js';
import type { Room } from './intermediates.js';

/** A power of two, and more than the shapes that a model is allowed. */
const BUCKETS = 64;
const NO_GROUP = -1;

/** The terms of one model that share a shape. */
export interface TermGroup {
  readonly tokens: Int32Array;
  /** The node of its first term. A total has a group to itself, whose tokens list its arguments. */
  readonly node: number;
  /** For each term, the slot of its row and its coefficient there. */
  readonly targets: Int32Array;
  readonly weights: Float64Array;
  readonly inputs: Int32Array;
  /** Where each first derivative goes among the rows' entries. */
  readonly gradientPositions: Int32Array;
}

/** Records terms as they come, and then sorts them by shape. */
export class TermGroups {
  /** Of all the shapes, one after another. Their number measures the tracing to be done. */
  readonly tokens: IntegerList;
  /** Of all the terms, one after another. */
  readonly gradientPositions: IntegerList;
  /** For each group, how many terms it has so far. */
  readonly sizes: IntegerList;
  private readonly inputs: IntegerList;
  private readonly groups: IntegerList;
  private readonly targets: IntegerList;
  private readonly weights: NumberList;
  /** For each group: where its tokens end, its first node, its counts for one term, and the next in its bucket. */
  private readonly records: Record<'ends' | 'nodes' | 'inputs' | 'variables' | 'next', Int32Array>;
  private readonly buckets: Int32Array = ints(BUCKETS).fill(NO_GROUP);

  /** `shapeRoom` is at least the tokens of all the shapes. */
  constructor({ inputs, summands }: Room, shapeRoom: number) {
    this.tokens = new IntegerList(shapeRoom);
    this.gradientPositions = new IntegerList(inputs);
    this.sizes = new IntegerList(shapeRoom);
    this.inputs = new IntegerList(inputs);
    this.groups = new IntegerList(summands);
    this.targets = new IntegerList(summands);
    this.weights = new NumberList(summands);
    this.records = {
      ends: ints(shapeRoom + 1),
      nodes: ints(shapeRoom),
      inputs: ints(shapeRoom),
      variables: ints(shapeRoom),
      next: ints(shapeRoom),
    };
  }

  /** Enters the term just encoded, whose gradient's positions must follow. Returns its group. */
  add(encoder: TermEncoder, node: number, target: number, weight: number): number {
    let group = encoder.tokens.items[0] === Op.Total ? NO_GROUP : this.find(encoder);
    if (group === NO_GROUP) group = this.open(encoder, node);
    this.sizes.items[group]++;
    this.groups.append(group);
    this.targets.append(target);
    this.weights.append(weight);
    for (let i = 0; i < encoder.inputs.length; i++) this.inputs.append(encoder.inputs.items[i]);
    return group;
  }

  /** Once only. */
  sort(): TermGroup[] {
    const { records } = this;
    const { starts, order } = orderByKey(this.groups.view(), this.sizes.length);
    const [targets, weights] = [ints(order.length), floats(order.length)];
    // @wasm
    for (let k = 0; k < order.length; k++) {
      targets[k] = this.targets.items[order[k]];
      weights[k] = this.weights.items[order[k]];
    }
    const inputs = this.split(this.inputs.view(), records.inputs);
    const positions = this.split(this.gradientPositions.view(), records.variables);
    release(
      order,
      ...[this.inputs, this.gradientPositions, this.groups, this.targets, this.weights].map(
        (list) => list.view(),
      ),
    );
    return inputs.map((_, group) => ({
      tokens: this.tokens.items.slice(records.ends[group], records.ends[group + 1]),
      node: records.nodes[group],
      targets: targets.subarray(starts[group], starts[group + 1]),
      weights: weights.subarray(starts[group], starts[group + 1]),
      inputs: inputs[group],
      gradientPositions: positions[group],
    }));
  }

  /** Parts a list by group, where each term has its group's width of it. */
  private split(all: Int32Array, widths: Int32Array): Int32Array[] {
    const { groups, sizes } = this;
    const [sorted, next] = [ints(all.length), ints(sizes.length + 1)];
    const parts = Array.from(sizes.view(), (size, group) => {
      next[group + 1] = next[group] + size * widths[group];
      return sorted.subarray(next[group], next[group + 1]);
    });
    // @wasm
    for (let term = 0, at = 0; term < groups.length; term++) {
      const group = groups.items[term];
      for (let k = 0; k < widths[group]; k++) sorted[next[group]++] = all[at++];
    }
    return parts;
  }

  private find({ tokens, hash }: TermEncoder): number {
    const { ends, next } = this.records;
    for (let group = this.buckets[hash & (BUCKETS - 1)]; group !== NO_GROUP; group = next[group]) {
      if (ends[group + 1] - ends[group] !== tokens.length) continue;
      let matched = 0;
      for (; matched < tokens.length; matched++) {
        if (this.tokens.items[ends[group] + matched] !== tokens.items[matched]) break;
      }
      if (matched === tokens.length) return group;
    }
    return NO_GROUP;
  }

  private open({ tokens, inputs, variables, hash }: TermEncoder, node: number): number {
    const { records, buckets } = this;
    const group = this.sizes.length;
    this.sizes.append(0);
    for (let i = 0; i < tokens.length; i++) this.tokens.append(tokens.items[i]);
    records.ends[group + 1] = this.tokens.length;
    records.nodes[group] = node;
    records.inputs[group] = inputs.length;
    records.variables[group] = variables.length;
    records.next[group] = buckets[hash & (BUCKETS - 1)];
    buckets[hash & (BUCKETS - 1)] = group;
    return group;
  }
}
