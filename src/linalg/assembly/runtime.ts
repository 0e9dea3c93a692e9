// The heap is a stack: an instance holds one factorisation, and dies with it.

/** Throws a `LimitError`. */
// @external('host', 'refuse')
export declare function refuse(neededBytes: f64, limitBytes: f64): void;

const PAGE: u64 = 65536;
/** Pages that wasm32 can address, less one so that no address wraps round. */
const MOST_PAGES: u64 = 65535;
/** Growing is a system call, while pages cost nothing until they are touched. */
const GROWTH: u64 = 4;

let top: usize = (__heap_base + 15) & ~15;

function grow(end: u64): void {
  const present = <u64>memory.size();
  const needed = (end + PAGE - 1) / PAGE;
  const wanted = min(max(needed, min(GROWTH * present, present + 1024)), MOST_PAGES);
  if (needed <= MOST_PAGES) {
    if (memory.grow(<i32>(wanted - present)) >= 0) return;
    if (memory.grow(<i32>(needed - present)) >= 0) return;
  }
  refuse(<f64>end, <f64>((needed > MOST_PAGES ? MOST_PAGES : present) * PAGE));
}

/** Grows at once, if the host agrees. Each growth of a large memory sets off a collection of the host's whole heap. */
// @global
export function expectBytes(bytes: u64): void {
  const missing = <i64>min(bytes / PAGE, MOST_PAGES) - memory.size();
  if (missing > 0) memory.grow(<i32>missing);
}

/** Memory with arbitrary contents, aligned for vectors. */
// @global
export function allocate(bytes: u64): usize {
  const start = top;
  const end = (<u64>start + bytes + 15) & ~15;
  if (end > <u64>memory.size() * PAGE) grow(end);
  top = <usize>end;
  return start;
}

// @global
export function heapTop(): usize {
  return top;
}

// @global
export function rewindHeap(to: usize): void {
  top = to;
}

// @global
export function __new(size: usize, _id: u32): usize {
  const object = allocate(size);
  memory.fill(object, 0, size);
  return object;
}

// @global
export function __link(_parent: usize, _child: usize, _expectMultiple: bool): void {}

// @global
export function __visit(_pointer: usize, _cookie: u32): void {}
