import { clear, copy } from '../platform/kernels.js';
import { type float, type Floats, type int, type Ints, ints, toFloat } from '../platform/memory.js';
import { type AssemblyTree, frontWork } from '../symbolic/assembly-tree.js';
import { triangle } from '../symbolic/storage-needs.js';
import type { Structure } from '../symbolic/structure.js';
import type { FactorStorage } from './factor-storage.js';
import { Front } from './front.js';
import { PivotSearch } from './pivot-search.js';
import type { Pivots } from './pivots.js';
import { Progress } from './progress.js';

/**
 * A front welcomes as many delayed pivots as it has variables, and this many more. Past that the
 * delayed columns outnumber their rows, so no partner can exist for them all and waiting is futile.
 */
const SPARE_DELAYS: int = 8;
/** Multiplications between pauses: a few hundredths of a second. */
const SLICE_WORK: float = 1e8;

/** A front takes twice its welcome at most, the second half for pivots that are zero. */
export function largestWithDelays(frontSize: int, matrixSize: int): int {
  const largest = frontSize + 2 * (frontSize + SPARE_DELAYS);
  return largest < matrixSize ? largest : matrixSize;
}

/** Assembles and eliminates the fronts in turn. A front's places are: delayed, own, border. */
export class Multifrontal {
  pivots: Pivots;
  storage: FactorStorage;
  /** By front, as factored. */
  sizes: Ints;
  eliminated: Ints;
  /** The used lengths of the storage's arrays. */
  entryEnd: int = 0;
  variableEnd: int = 0;
  /** The work that delays added to the last attempt. */
  lostWork: float = 0;
  private frontsDone: int = 0;
  /** Whether the next front is assembled and partly eliminated. */
  private isOpen: boolean = false;
  private stackEnd: int = 0;
  private tree: AssemblyTree;
  private structure: Structure;
  private values: Floats;
  private front: Front;
  private search: PivotSearch;
  /** The fronts whose contributions are stacked, and where each one's variables are listed. */
  private waiting: Ints;
  private waitingVariables: Ints;
  private waitingCount: int = 0;
  private delayedInto: Ints;
  private places: Ints;

  constructor(
    tree: AssemblyTree,
    structure: Structure,
    values: Floats,
    pivots: Pivots,
    storage: FactorStorage,
    largestFront: int,
  ) {
    const front = new Front(largestFront);

    this.pivots = pivots;
    this.storage = storage;
    this.sizes = ints(tree.frontCount);
    this.eliminated = ints(tree.frontCount);
    this.tree = tree;
    this.structure = structure;
    this.values = values;
    this.front = front;
    this.search = new PivotSearch(front, pivots);
    this.waiting = ints(tree.frontCount);
    this.waitingVariables = ints(tree.frontCount);
    this.delayedInto = ints(tree.frontCount);
    this.places = ints(largestFront);
  }

  begin(): void {
    const frontCount = this.tree.frontCount;
    this.pivots.reset(this.tree.size);
    this.entryEnd = 0;
    this.variableEnd = 0;
    this.stackEnd = 0;
    this.waitingCount = 0;
    this.front.entries = this.storage.entries;
    this.front.variables = this.storage.variables;
    for (let f = 0; f < frontCount; f++) this.delayedInto[f] = 0;
    this.lostWork = 0;
    this.frontsDone = 0;
    this.isOpen = false;
  }

  /** Abandons the attempt if delays cost more work than tolerated, or outgrew the storage, which is then enlarged. */
  advance(threshold: float, toleratedWork: float): Progress {
    const tree = this.tree;
    for (let work: float = 0; this.frontsDone < tree.frontCount; this.frontsDone++) {
      const f = this.frontsDone;
      if (work > SLICE_WORK) return Progress.Paused;
      if (!this.isOpen && (this.lostWork > toleratedWork || !this.assemble(f)))
        return Progress.Abandoned;
      this.isOpen = !this.eliminate(f, threshold);
      if (this.isOpen) return Progress.Paused;
      if (!this.close(f, tree.parent[f])) return Progress.Abandoned;
      work += frontWork(this.sizes[f], this.sizes[f] - this.eliminated[f]);
    }
    return Progress.Finished;
  }

  /** The work of a whole factorisation, if delays go on as in the last attempt. */
  extrapolatedWork(): float {
    const tree = this.tree;
    return tree.work(tree.frontCount) * (1 + this.lostWork / (1 + tree.work(this.frontsDone)));
  }

  private assemble(f: int): boolean {
    const tree = this.tree;
    if (!this.open(f)) return false;
    this.addMatrixEntries(f);
    let slot = 0;
    while (this.waitingCount > 0 && tree.parent[this.waiting[this.waitingCount - 1]] === f) {
      slot += this.addContribution(this.delayedInto[f], slot);
    }
    return true;
  }

  private eliminate(f: int, threshold: float): boolean {
    const parent = this.tree.parent[f];
    if (parent < 0) return this.search.eliminate(threshold, 0, 0);
    const quota = this.tree.frontSize(parent) + SPARE_DELAYS;
    const welcome = quota - this.delayedInto[parent];
    return this.search.eliminate(threshold, welcome > 0 ? welcome : 0, welcome + quota);
  }

  private open(f: int): boolean {
    const front = this.front;
    const storage = this.storage;
    const delayed = this.delayedInto[f];
    const size = delayed + this.tree.frontSize(f);
    const entryEnd = toFloat(this.entryEnd) + triangle(size);
    if (
      entryEnd > toFloat(storage.entryCapacity) ||
      this.variableEnd + size > storage.variableCapacity
    ) {
      storage.enlarge(entryEnd, this.variableEnd + size, 0);
      return false;
    }
    front.base = this.entryEnd;
    front.variableBase = this.variableEnd;
    front.size = size;
    front.candidates = size - this.tree.border[f];
    front.eliminated = 0;
    front.applied = 0;
    clear(front.entries, front.base, (size * (size + 1)) >> 1);
    const variables = front.variables;
    const borderVariable = this.structure.borderVariable;
    const own = this.variableEnd + delayed;
    const border = this.variableEnd + front.candidates;
    for (let at = own, v = this.tree.firstVariable[f]; at < border; at++, v++) variables[at] = v;
    for (
      let at = border, p = this.structure.borderStart[f], end = this.variableEnd + size;
      at < end;
      at++, p++
    ) {
      variables[at] = borderVariable[p];
    }
    return true;
  }

  private addMatrixEntries(f: int): void {
    const front = this.front;
    const entries = front.entries;
    const values = this.values;
    const columnStart = this.structure.columnStart;
    const placeOf = this.structure.placeOf;
    const delayed = this.delayedInto[f];
    let column = front.column(delayed);
    for (let j = delayed, v = this.tree.firstVariable[f]; j < front.candidates; j++, v++) {
      entries[column + j] = values[v];
      for (let p = columnStart[v], end = columnStart[v + 1]; p < end; p++) {
        entries[column + delayed + placeOf[p]] = values[p];
      }
      column += front.size - j - 1;
    }
  }

  /** Pops a child's block into the front, its delayed pivots from `slot` on, and counts those. */
  private addContribution(allDelayed: int, slot: int): int {
    const front = this.front;
    const child = this.waiting[--this.waitingCount];
    const order = this.sizes[child] - this.eliminated[child];
    const delayed = order - this.tree.border[child];
    const places = this.places;
    const placeInParent = this.structure.placeInParent;
    for (let i = 0, from = this.waitingVariables[this.waitingCount]; i < delayed; i++) {
      places[i] = slot + i;
      front.variables[front.variableBase + slot + i] = front.variables[from + i];
    }
    for (let i = delayed, p = this.structure.borderStart[child]; i < order; i++, p++) {
      places[i] = allDelayed + placeInParent[p];
    }
    const entries = front.entries;
    const stack = this.storage.stack;
    this.stackEnd -= (order * (order + 1)) >> 1;
    for (let j = 0, from = this.stackEnd; j < order; j++) {
      const column = front.column(places[j]);
      for (let i = j; i < order; i++) entries[column + places[i]] += stack[from++];
    }
    return delayed;
  }

  /** Leaves the eliminated columns in the factor and stacks the rest. */
  private close(f: int, parent: int): boolean {
    const front = this.front;
    const eliminated = front.eliminated;
    const order = front.size - eliminated;
    const count = (order * (order + 1)) >> 1;
    this.sizes[f] = front.size;
    this.eliminated[f] = eliminated;
    this.entryEnd = front.column(eliminated) + eliminated;
    this.variableEnd += front.size;
    if (this.delayedInto[f] > 0 || eliminated < front.candidates) {
      this.lostWork +=
        frontWork(front.size, order) - frontWork(this.tree.frontSize(f), this.tree.border[f]);
    }
    if (parent < 0) return true;
    if (this.stackEnd + count > this.storage.stackCapacity) {
      this.storage.enlarge(
        toFloat(this.entryEnd),
        this.variableEnd,
        toFloat(this.stackEnd + count),
      );
      return false;
    }
    copy(this.storage.stack, this.stackEnd, front.entries, this.entryEnd, count);
    this.stackEnd += count;
    this.delayedInto[parent] += front.candidates - eliminated;
    this.waiting[this.waitingCount] = f;
    this.waitingVariables[this.waitingCount] = front.variableBase + eliminated;
    this.waitingCount++;
    return true;
  }
}
