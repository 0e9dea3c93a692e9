import {
  checkpoint,
  filledInts,
  type float,
  type int,
  type Ints,
  ints,
  mark,
  release,
  toFloat,
} from '../platform/memory.js';
import { DegreeBuckets } from './degree-buckets.js';
import type { Graph } from './graph.js';
import { ELEMENT, FREE, QuotientGraph, SET_ASIDE } from './quotient-graph.js';
import { Supervariables } from './supervariables.js';

/** Rescanning a longer list at each neighbour's elimination would take quadratic time. */
const LONG_LIST: int = 100;
/** Entries of a long list that a touch pays for, per member of the pivot's clique and one more. */
const SCAN_ALLOWANCE: int = 8;
/** No memory limit admits a factor of this size, so more care would only delay the refusal. */
const HOPELESS_ENTRIES: float = 4.1e8;
/** Pivots between checkpoints: some milliseconds of work. */
const CHECKED_PIVOTS: int = 4096;
/** In `credit`, marks a variable whose list is short and so always up to date. */
const SHORT: int = -1;

/**
 * Writes the FREE vertices to the head of `order`, by approximate minimum degree (Amestoy, Davis
 * and Duff).
 */
export function orderByMinimumDegree(graph: Graph, role: Ints, order: Ints): void {
  const heap = mark();
  const ordering = new MinimumDegree(graph, role, order);
  let entries: float = 0;
  for (let pivots = 1; ordering.ordered < ordering.freeCount; pivots++) {
    if (pivots % CHECKED_PIVOTS === 0) checkpoint();
    const before = ordering.ordered;
    const clique = toFloat(ordering.eliminateNext());
    entries += clique * toFloat(ordering.ordered - before);
    if (entries + 0.5 * clique * clique > HOPELESS_ENTRIES) ordering.giveUp();
  }
  release(heap);
}

class MinimumDegree {
  ordered: int = 0;
  freeCount: int = 0;
  private graph: QuotientGraph;
  private role: Ints;
  private order: Ints;
  private buckets: DegreeBuckets;
  /** Total weight of the variables that are present. */
  private present: int = 0;
  /** Of a variable, a bound on its external degree; of an element, the weight of its clique. */
  private degree: Ints;
  /** The weight of an element outside the clique of the pivot `measuredAt`. */
  private outside: Ints;
  private measuredAt: Ints;
  /** Positive while a long list sleeps: it is updated only once enough touches have paid for it. */
  private credit: Ints;
  private sleepers: int = 0;
  private supervariables: Supervariables;

  constructor(graph: Graph, role: Ints, order: Ints) {
    const size = graph.size;
    const quotient = new QuotientGraph(graph, role);
    this.graph = quotient;
    this.role = role;
    this.order = order;
    this.buckets = new DegreeBuckets(size);
    this.degree = ints(size);
    this.outside = ints(size);
    this.measuredAt = filledInts(size, -1);
    this.credit = ints(size);
    this.supervariables = new Supervariables(quotient, role);
    for (let v = size - 1; v >= 0; v--) if (role[v] !== SET_ASIDE) this.enter(v);
  }

  /** Orders the remaining variables by their present degrees. */
  giveUp(): void {
    while (this.ordered < this.freeCount) {
      const variable = this.buckets.takeSmallest();
      this.emit(variable, this.graph.weight[variable]);
    }
  }

  /** Returns the weight of the clique that is left. */
  eliminateNext(): int {
    const pivot = this.buckets.takeSmallest();
    const graph = this.graph;
    if (this.credit[pivot] > 0) graph.refresh(pivot, pivot);
    this.emit(pivot, graph.weight[pivot]);
    this.formElement(pivot);
    const lists = graph.lists;
    const credit = this.credit;
    const first = graph.start[pivot];
    const end = first + graph.length[pivot];
    this.wakeLongLists(pivot, first, end);
    for (let p = first; p < end; p++) if (credit[lists[p]] <= 0) this.measure(lists[p], pivot);
    for (let p = first; p < end; p++) if (credit[lists[p]] <= 0) this.update(lists[p], pivot);
    this.finishElement(pivot, first, end);
    return this.degree[pivot];
  }

  private enter(variable: int): void {
    const degree = this.graph.length[variable];
    this.degree[variable] = degree;
    this.credit[variable] = degree > LONG_LIST ? 0 : SHORT;
    this.present++;
    if (this.role[variable] !== FREE) return;
    this.freeCount++;
    this.buckets.insert(variable, degree);
  }

  private emit(variable: int, weight: int): void {
    this.graph.weight[variable] = 0;
    for (let k = 0; k < weight; k++) {
      this.order[this.ordered++] = variable;
      variable = this.supervariables.nextMember[variable];
    }
  }

  /** Lists the pivot's clique, whose members carry a negated weight until the step ends. */
  private formElement(pivot: int): void {
    const graph = this.graph;
    graph.reserve(this.present - this.ordered);
    const first = graph.free;
    const own = graph.start[pivot];
    const elementsEnd = own + graph.elementCount[pivot];
    for (let p = own; p < elementsEnd; p++) {
      const element = graph.lists[p];
      if (graph.absorber[element] >= 0) continue;
      this.gather(graph.start[element], graph.start[element] + graph.length[element]);
      graph.absorber[element] = pivot;
    }
    this.gather(elementsEnd, own + graph.length[pivot]);
    graph.start[pivot] = first;
    graph.length[pivot] = graph.free - first;
    graph.elementCount[pivot] = ELEMENT;
  }

  private gather(from: int, end: int): void {
    const lists = this.graph.lists;
    const weight = this.graph.weight;
    let free = this.graph.free;
    for (let p = from; p < end; p++) {
      const variable = lists[p];
      if (weight[variable] <= 0) continue;
      weight[variable] = -weight[variable];
      lists[free++] = variable;
      if (this.role[variable] === FREE) this.buckets.remove(variable);
    }
    this.graph.free = free;
  }

  /** Moves long-listed variables to the head of the clique, and wakes those that are paid for. */
  private wakeLongLists(pivot: int, first: int, end: int): void {
    const graph = this.graph;
    const lists = graph.lists;
    const credit = this.credit;
    this.sleepers = 0;
    for (let p = first, head = first; p < end; p++) {
      const variable = lists[p];
      if (credit[variable] === SHORT) continue;
      lists[p] = lists[head];
      lists[head++] = variable;
      const wasAsleep = credit[variable] > 0;
      credit[variable] += SCAN_ALLOWANCE * (end - first + 1);
      if (credit[variable] < graph.length[variable]) {
        this.sleepers++;
        continue;
      }
      credit[variable] = 0;
      if (!wasAsleep) continue;
      graph.refresh(variable, pivot);
      this.degree[variable] = graph.size;
    }
  }

  /** Takes a member of the clique out of the outside weight of each of its elements. */
  private measure(variable: int, pivot: int): void {
    const graph = this.graph;
    const lists = graph.lists;
    const outside = this.outside;
    const measuredAt = this.measuredAt;
    const negatedWeight = graph.weight[variable];
    for (let p = graph.start[variable], end = p + graph.elementCount[variable]; p < end; p++) {
      const element = lists[p];
      if (measuredAt[element] !== pivot) {
        if (graph.absorber[element] >= 0) continue;
        measuredAt[element] = pivot;
        outside[element] = this.degree[element];
        if (this.sleepers > 0) this.measureSleepers(element);
      }
      outside[element] += negatedWeight;
    }
  }

  private measureSleepers(element: int): void {
    const graph = this.graph;
    for (let p = graph.start[element], end = p + graph.length[element]; p < end; p++) {
      const variable = graph.lists[p];
      if (this.credit[variable] === SHORT) return;
      const weight = graph.weight[variable];
      if (this.credit[variable] > 0 && weight < 0) this.outside[element] += weight;
    }
  }

  /** Prunes a member's list, adds the pivot to it, and bounds its degree outside the clique. */
  private update(variable: int, pivot: int): void {
    const graph = this.graph;
    const lists = graph.lists;
    const weight = graph.weight;
    const absorber = graph.absorber;
    const first = graph.start[variable];
    let p = first;
    let kept = first;
    let degree = 0;
    let hash = 0;
    for (const end = first + graph.elementCount[variable]; p < end; p++) {
      const element = lists[p];
      if (absorber[element] >= 0) continue;
      const outside = this.outside[element];
      if (outside === 0) {
        absorber[element] = pivot;
        continue;
      }
      if (degree < graph.size) degree += outside;
      hash = (hash + element) | 0;
      lists[kept++] = element;
    }
    const elementsEnd = kept;
    for (const end = first + graph.length[variable]; p < end; p++) {
      const neighbour = lists[p];
      if (weight[neighbour] <= 0) continue;
      degree += weight[neighbour];
      hash = (hash + neighbour) | 0;
      lists[kept++] = neighbour;
    }
    if (kept === first && this.role[variable] === FREE) {
      // Nothing outside the clique: eliminating it now causes no fill.
      absorber[variable] = pivot;
      this.emit(variable, -weight[variable]);
      return;
    }
    // The list has lost the pivot or an element that the pivot absorbed, so there is room.
    lists[kept] = lists[elementsEnd];
    lists[elementsEnd] = lists[first];
    lists[first] = pivot;
    graph.elementCount[variable] = elementsEnd - first + 1;
    graph.length[variable] = kept - first + 1;
    if (degree < this.degree[variable]) this.degree[variable] = degree;
    this.supervariables.mergeWithTwin(variable, pivot, hash);
  }

  /** Drops merged members from the clique and returns the others to the buckets. */
  private finishElement(pivot: int, first: int, end: int): void {
    const graph = this.graph;
    const lists = graph.lists;
    const weight = graph.weight;
    let kept = first;
    let total = 0;
    for (let p = first; p < end; p++) {
      const variable = lists[p];
      if (weight[variable] === 0) continue;
      weight[variable] = -weight[variable];
      total += weight[variable];
      lists[kept++] = variable;
    }
    const remaining = this.present - this.ordered;
    for (let p = first; p < kept; p++) {
      const variable = lists[p];
      let degree = this.degree[variable];
      if (this.credit[variable] <= 0) degree += total - weight[variable];
      if (degree > remaining - weight[variable]) degree = remaining - weight[variable];
      this.degree[variable] = degree;
      if (this.role[variable] === FREE) this.buckets.insert(variable, degree);
    }
    this.degree[pivot] = total;
    graph.length[pivot] = kept - first;
    graph.free = kept;
  }
}
