import { filledInts, type int, type Ints, ints } from '../platform/memory.js';
import type { QuotientGraph } from './quotient-graph.js';

/** The table holds one clique at a time, so it has about 2⁻⁴ as many chains as there are vertices. */
const TABLE_SHIFT: int = 4;
const SMALLEST_TABLE: int = 256;

/** Finds variables with the same neighbours, which can be eliminated as one. */
export class Supervariables {
  /** Rings of the vertices merged into one variable. */
  nextMember: Ints;
  private graph: QuotientGraph;
  private role: Ints;
  private hash: Ints;
  private nextInChain: Ints;
  private mask: int;
  private chain: Ints;
  /** The pivot in whose step a chain was begun. Older chains count as empty. */
  private chainPivot: Ints;

  constructor(graph: QuotientGraph, role: Ints) {
    const nextMember = ints(graph.size);
    for (let v = 0; v < graph.size; v++) nextMember[v] = v;
    this.nextMember = nextMember;
    this.graph = graph;
    this.role = role;
    this.hash = ints(graph.size);
    this.nextInChain = ints(graph.size);
    let chains = SMALLEST_TABLE;
    while (chains < graph.size >> TABLE_SHIFT) chains *= 2;
    this.mask = chains - 1;
    this.chain = ints(chains);
    this.chainPivot = filledInts(chains, -1);
  }

  /** Merges a member of the pivot's clique into an earlier one with the same list, if there is one. */
  mergeWithTwin(variable: int, pivot: int, hash: int): void {
    const slot = hash & this.mask;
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
