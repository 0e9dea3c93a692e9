import {
  type float,
  type Floats,
  floats,
  type int,
  type Ints,
  ints,
  mark,
  refuse,
  release,
  reserveFloats,
  reserveInts,
  toFloat,
  toInt,
} from '../platform/memory.js';
import { storageBytes, type StorageNeeds } from '../symbolic/storage-needs.js';

/** Room for delayed pivots. Memory that is never touched costs nothing, while running out costs a restart. */
const HEADROOM: float = 2;

/** The arrays whose length depends on the pivots. They are allocated last, so that they can be replaced. */
export class FactorStorage {
  /** Front after front, the eliminated columns of its packed lower triangle. */
  entries: Floats = floats(0);
  /** Front after front, its variables with the pivots first. */
  variables: Ints = ints(0);
  /** Contribution blocks that await their parent. */
  stack: Floats = floats(0);
  entryCapacity: int = 0;
  variableCapacity: int = 0;
  stackCapacity: int = 0;
  private needs: StorageNeeds;
  private limit: float;
  private heap: int = 0;

  constructor(needs: StorageNeeds, limit: float) {
    this.needs = needs;
    this.limit = limit;
  }

  /** Nothing may be allocated from now until `close`. */
  open(): void {
    this.heap = mark();
    this.allocate();
  }

  close(): void {
    this.entryCapacity = 0;
    release(this.heap);
  }

  /** Replaces the arrays by ones of at least these lengths. Their contents are lost. */
  enlarge(entries: float, variables: int, stack: float): void {
    const needs = this.needs;
    const grownEntries = Math.max(entries, needs.entries);
    const grownVariables = Math.max(toFloat(variables), needs.variables);
    const grownStack = Math.max(stack, needs.stack);
    const bytes = storageBytes(grownEntries, grownVariables, grownStack);
    if (bytes > this.limit) refuse(bytes, this.limit);
    needs.entries = grownEntries;
    needs.variables = grownVariables;
    needs.stack = grownStack;
    this.allocate();
  }

  private allocate(): void {
    const needs = this.needs;

    const room = Math.min(HEADROOM, this.limit / needs.bytes());
    // Should the host refuse the memory, the next factorisation must ask again.
    this.close();
    this.variableCapacity = toInt(room * needs.variables);
    this.stackCapacity = toInt(room * needs.stack);
    this.variables = reserveInts(this.variableCapacity);
    this.stack = reserveFloats(this.stackCapacity);
    this.entries = reserveFloats(toInt(room * needs.entries));
    this.entryCapacity = toInt(room * needs.entries);
  }
}
