import { LOOPS_BASE64 } from './generated/loops.js';
import { compileWasm, tryReserving } from './host.js';
import { Space } from './space.js';

// V8 interprets a loop some thirty times slower than it will run it once optimised, and a solve of a
// second or two is mostly that wait. WebAssembly is fast from its first call. So the build compiles each
// marked loop to it as well, and that version runs whenever all of the loop's arrays lie in the open arena.

const PAGE_BYTES = 2 ** 16;
/** Addresses are 32-bit integers. */
const MOST_BYTES = 2 ** 32 - PAGE_BYTES;
/** The first doubles of the memory, through which loops hand numbers back. */
const RESULTS = 32;
/** As vector instructions like it. */
const ALIGNMENT = 16;
/** Fewer bytes than this are not worth a gap of their own. */
const LEAST_GAP = 2 ** 16;

export type Argument = number | boolean | Float64Array | Int32Array | Uint8Array | Int8Array;

export type Exports = Readonly<Record<string, (...addresses: number[]) => void>>;

type View<Made> = {
  new (length: number): Made;
  new (buffer: ArrayBuffer, at: number, length: number): Made;
  readonly BYTES_PER_ELEMENT: number;
};

let loops: WebAssembly.Module | undefined;

/**
 * Hands out arrays in a memory that never grows, since that would detach them. The memory lives as long as
 * any of them.
 */
export class Arena {
  /** The arena of which this is a group, or else itself. */
  readonly root: Arena;
  private readonly buffer: ArrayBuffer;
  private readonly results: Float64Array;
  private readonly loops: Exports;
  private readonly space: Space;
  /** The bytes of each array that it has handed out, by address. Absent once it is freed. */
  private sizes: Map<number, number> | undefined = new Map();

  private constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly module: WebAssembly.Module,
    root?: Arena,
  ) {
    this.root = root ?? this;
    this.buffer = memory.buffer;
    this.results = new Float64Array(this.buffer, 0, RESULTS);
    this.loops = root?.loops ?? this.link(module, Math);
    this.space = root?.space ?? new Space(this.buffer, this.results.byteLength);
  }

  /** Pages cost nothing until they are touched. Absent where the host gives none. */
  static create(bytes: number): Arena | undefined {
    const module = (loops ??= compileWasm(LOOPS_BASE64));
    if (!module) return undefined;
    const pages = Math.ceil(Math.min(bytes, MOST_BYTES) / PAGE_BYTES);
    return tryReserving(
      () => new Arena(new WebAssembly.Memory({ initial: pages, maximum: pages }), module),
      false,
    );
  }

  /** An arena in the same memory, whose arrays can be freed apart from the others. */
  group(): Arena {
    return new Arena(this.memory, this.module, this.root);
  }

  /** Gives back all of its arrays, which nobody may use again. Work that is still open on it gets ordinary ones. */
  free(): void {
    this.sizes?.forEach((size, start) => this.space.giveBack(start, size));
    this.sizes = undefined;
  }

  link(module: WebAssembly.Module, functions: object): Exports {
    const imports = { host: { memory: this.memory }, Math: functions as WebAssembly.ModuleImports };
    return new WebAssembly.Instance(module, imports).exports as Exports;
  }

  /** Zeroed. Once the arena is full, an ordinary array. */
  allocate<Made>(view: View<Made>, length: number): Made {
    const size = Math.ceil((length * view.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
    const start = this.sizes && size > 0 ? this.space.take(size) : undefined;
    if (start === undefined) return new view(length);
    this.sizes?.set(start, size);
    return new view(this.buffer, start, length);
  }

  /** From now on the memory in use grows to twice its size at most, or what each solve leaves behind would add up. */
  settle(): void {
    this.space.settle();
  }

  release({ buffer, byteOffset: start, byteLength }: ArrayBufferView): void {
    const size = this.sizes?.get(start);
    if (!size || buffer !== this.buffer || byteLength < LEAST_GAP) return;
    this.sizes?.delete(start);
    this.space.giveBack(start, size);
  }

  /** Calls a function with the address of each array. Returns false, with no call, if one lies elsewhere. */
  call(target: Exports[string], values: Argument[]): boolean {
    const numbers = values.slice();
    for (let k = 0; k < values.length; k++) {
      const value = values[k];
      if (typeof value !== 'object') continue;
      if (value.buffer !== this.buffer && value.length > 0) return false;
      numbers[k] = value.byteOffset;
    }
    target(...(numbers as number[]));
    return true;
  }

  /**
   * Only the calls that the build puts before marked loops use this. Absent if the JavaScript loop has to
   * run. `uses` says for each value whether it is an array that is read (r), written (w) or both (b).
   */
  run(loop: number, values: Argument[], uses: string, place: string): Float64Array | undefined {
    try {
      const hasRun = this.call(this.loops[loop], values) && this.results[0] >= 0;
      return hasRun ? this.results : undefined;
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      if (canRestart(values, uses)) return undefined;
      throw new RangeError(
        `The loop at ${place} read outside an array, or an index overflowed. This is a bug in sharpopt.`,
        { cause: error },
      );
    }
  }
}

/** A loop that stopped halfway can be run again if it writes nothing that it reads. */
function canRestart(values: Argument[], uses: string): boolean {
  const used = (how: string): ArrayBufferView[] =>
    values.filter((_, k) => uses[k] === how) as ArrayBufferView[];
  const overlap = (a: ArrayBufferView, b: ArrayBufferView): boolean =>
    a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;
  return !uses.includes('b') && !used('w').some((a) => used('r').some((b) => overlap(a, b)));
}

/** The open arena. No result depends on it. */
export const memory: { arena: Arena | undefined } = { arena: undefined };

export function within<Value>(arena: Arena | undefined, work: () => Value): Value {
  const outer = memory.arena;
  memory.arena = arena;
  try {
    return work();
  } finally {
    memory.arena = outer;
  }
}

/** Builds what must outlive the open group, such as a part of a compiled model that is made on first use. */
export function lasting<Value>(work: () => Value): Value {
  return within(memory.arena?.root, work);
}

/** Opens the arena whenever the work runs, and closes it for each pause. */
export function* pausingWithin<Value>(
  arena: Arena | undefined,
  work: Generator<undefined, Value>,
): Generator<undefined, Value> {
  for (;;) {
    const { done, value } = within(arena, () => work.next());
    if (done) return value;
    yield;
  }
}

// For arrays that marked loops use, and that are made once for a model.

export function floats(length: number): Float64Array {
  return memory.arena ? memory.arena.allocate(Float64Array, length) : new Float64Array(length);
}

export function ints(length: number): Int32Array {
  return memory.arena ? memory.arena.allocate(Int32Array, length) : new Int32Array(length);
}

export function bytes(length: number): Uint8Array {
  return memory.arena ? memory.arena.allocate(Uint8Array, length) : new Uint8Array(length);
}

export function signs(length: number): Int8Array {
  return memory.arena ? memory.arena.allocate(Int8Array, length) : new Int8Array(length);
}

/** Nobody may use these arrays again. Each must begin where it was allocated. */
export function release(...arrays: ArrayBufferView[]): void {
  for (const array of arrays) memory.arena?.release(array);
}

export function floatsFrom(values: ArrayLike<number>): Float64Array {
  const copy = floats(values.length);
  copy.set(values);
  return copy;
}

export function intsFrom(values: ArrayLike<number>): Int32Array {
  const copy = ints(values.length);
  copy.set(values);
  return copy;
}
