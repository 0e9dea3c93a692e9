import { clamp } from '../../problem/vectors.js';
import type { NodeBounder, NodeBounds } from '../tree/tree.js';
import type { NodeProgram } from './node-program.js';
import type { Sink } from './sink.js';

/** Solves at one node, each after trials have narrowed it. */
const MOST_PASSES = 10;
/** A plunge rounds up from this fraction on, since switching a thing on settles more than switching it off. */
const UPWARD_FROM = 0.4;
/** Under V8: a node with its parent, apart from their arrays. */
const NODE_BYTES = 600;

/** What the two parts of a node share. */
interface Parent {
  readonly parent: Parent | undefined;
  /** A column and its two ends, for each integer that was narrowed since the parent. */
  readonly ends: readonly number[];
}

/** A waiting node. The first has no split. */
export interface LinearRegion {
  readonly parent: Parent | undefined;
  readonly basis: Int8Array;
  readonly split?: {
    readonly column: number;
    readonly lower: number;
    readonly upper: number;
    /** The step from the parent's solution to that range, and the parent's bound. */
    readonly move: number;
    readonly bound: number;
  };
}

/** Trials of splits may take this much work, and this share of all that the program does. */
export interface Trials {
  readonly freeWork: number;
  readonly share: number;
}

/** Bounds the nodes of a linear model by the dual simplex method, and splits them at an integer. */
export class LinearBounder implements NodeBounder<LinearRegion, NodeBounds> {
  /** The part of the work that went into trials of splits. */
  private trialWork: number = 0;
  /** The length of the domain's trail at the first node, and at the start of the present one. */
  private readonly rootMark: number;
  private mark: number;
  /** The node that is still in place, so that its parts need no loading. */
  private held: Parent | undefined;
  private last: { parent?: Parent; column?: number; bound: number } = { bound: NaN };

  constructor(
    private readonly node: NodeProgram,
    private readonly sink: Sink,
    private readonly trials: Trials,
  ) {
    this.mark = this.rootMark = node.domain.trail.length;
  }

  get work(): number {
    return this.node.work;
  }

  bytesOf({ parent, basis }: LinearRegion): number {
    return NODE_BYTES + basis.length + Float64Array.BYTES_PER_ELEMENT * (parent?.ends.length ?? 0);
  }

  /** Call when something else has used the program. */
  release(): void {
    this.held = undefined;
  }

  *examine(region: LinearRegion): Generator<undefined, NodeBounds | undefined> {
    const { node, sink, trials } = this;
    const { integers, values } = node;
    const { parent, split } = region;
    if (!this.enter(region)) return undefined;
    for (let pass = 1; ; pass++) {
      const cutoff = sink.cutoff();
      const bound = yield* node.minimize(cutoff);
      if (pass === 1 && split)
        integers.costs.note(split.column, split.move, Math.min(bound, cutoff) - split.bound);
      if (bound >= cutoff) return undefined;
      this.last = { parent, bound };
      if (!node.program.isOptimal || !integers.isFractional(values)) {
        if (node.program.isOptimal) yield* sink.offer(values);
        if (bound >= sink.cutoff()) return undefined;
        break;
      }
      node.narrowByCost(bound, cutoff);
      const { work } = node;
      const mayTry = this.trialWork < trials.freeWork + trials.share * work;
      const choice = integers.choose(cutoff, mayTry && pass < MOST_PASSES);
      this.trialWork += node.work - work;
      if (choice === 'empty') return undefined;
      if (choice !== 'narrowed') this.last.column = choice;
      if (choice !== 'narrowed' || pass === MOST_PASSES) break;
      yield;
    }
    return this.last;
  }

  split(): LinearRegion[] {
    const { node, last } = this;
    const { lows, highs, trail } = node.domain;
    // With no fractional value, an integer that is all but whole has let too much through.
    const column = last.column ?? node.integers.leastSettled(node.values);
    if (column === undefined) return [];
    const ends: number[] = [];
    for (let k = this.mark; k < trail.length; k += 3)
      if (node.model.isWhole[trail[k]]) ends.push(trail[k], lows[trail[k]], highs[trail[k]]);
    const parent = (this.held = { parent: last.parent, ends });
    const basis = node.saveBasis();
    const value = node.values[column];
    const floor = clamp(Math.floor(value), lows[column], highs[column] - 1);
    const parts = [
      { lower: -Infinity, upper: floor, move: floor - value },
      { lower: floor + 1, upper: Infinity, move: floor + 1 - value },
    ].map(({ lower, upper, move }) => ({
      parent,
      basis,
      split: { column, lower, upper, move: last.column === column ? move : 0, bound: last.bound },
    }));
    return value - floor > UPWARD_FROM ? parts.reverse() : parts;
  }

  private enter({ parent, basis, split }: LinearRegion): boolean {
    const { domain } = this.node;
    const isHeld = parent !== undefined && parent === this.held;
    this.held = undefined;
    if (!isHeld) {
      domain.undo(this.rootMark);
      this.node.restoreBasis(basis);
      for (let above = parent; above; above = above.parent) {
        const { ends } = above;
        for (let k = 0; k < ends.length; k += 3)
          if (!domain.assume(ends[k], ends[k + 1], ends[k + 2])) return false;
      }
    }
    this.mark = domain.trail.length;
    return !split || domain.narrow(split.column, split);
  }
}
