import { filledInts, type int, type Ints, ints } from '../platform/memory.js';
import type { QuotientGraph } from './quotient-graph.js';

/** A power of two. The table holds one clique at a time, so a small one that stays cached is enough. */
const TABLE_SIZE: int = 2048;

/** Finds variables with the same neighbours, which can be eliminated as one. */
export class Supervariables {
  /** Rings of the vertices merged into one variable. */
  nextMember: Ints;
  private graph: QuotientGraph;
  private role: Ints;
  private hash: Ints;
  private nextInChain: Ints;
  private chain: Ints = ints(TABLE_SIZE);
  /** The pivot in whose step a chain was begun. Older chains count as empty. */
  private chainPivot: Ints = filledInts(TABLE_SIZE, -1);

  constructor(graph: QuotientGraph, role: Ints) {
    const nextMember = ints(graph.size);
    for (let v = 0; v < graph.size; v++) nextMember[v] = v;
    this.nextMember = nextMember;
    this.graph = graph;
    this.role = role;
    this.hash = ints(graph.size);
    this.nextInChain = ints(graph.size);
  }

  /** Merges a member of the pivot's clique into an earlier one with the same list, if there is one. */
  mergeWithTwin(variable: int, pivot: int, hash: int): void {
    const slot = hash & (TABLE_SIZE - 1);
    const first = this.chainPivot[slot] === pivot ? this.chain[slot] : -1;
    for (let twin = first; twin >= 0; twin = this.nextInChain[twin]) {
      if (this.hash[twin] !== hash || this.role[twin] !== this.role[variable]) continue;
      if (!this.graph.areTwins(twin, variable)) continue;
      this.merge(variable, twin);
      return;
    }
    this.hash[variable] = hash;
    this.nextInChain[variable] = first;
    this.chain[slot] = variable;
    this.chainPivot[slot] = pivot;
  }

  private merge(variable: int, twin: int): void {
    const graph = this.graph;
    graph.weight[twin] += graph.weight[variable];
    graph.weight[variable] = 0;
    graph.absorber[variable] = twin;
    const member = this.nextMember[twin];
    this.nextMember[twin] = this.nextMember[variable];
    this.nextMember[variable] = member;
  }
}
