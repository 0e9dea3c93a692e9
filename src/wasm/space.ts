interface Gap {
  start: number;
  end: number;
}

/** Keeps track of which bytes of a memory are in use. */
export class Space {
  /** What was given back, in order. No two of them touch. */
  private readonly gaps: Gap[] = [];
  private limit: number;

  /** From `top` on, no byte has been used yet. */
  constructor(
    private readonly buffer: ArrayBuffer,
    private top: number,
  ) {
    this.limit = buffer.byteLength;
  }

  /** The address of that many zeroed bytes. Absent if there is no room. */
  take(size: number): number | undefined {
    const gap = this.gaps.find(({ start, end }) => start + size <= end);
    if (!gap) return this.top + size > this.limit ? undefined : (this.top += size) - size;
    const { start } = gap;
    gap.start += size;
    if (gap.start === gap.end) this.gaps.splice(this.gaps.indexOf(gap), 1);
    new Uint8Array(this.buffer, start, size).fill(0);
    return start;
  }

  giveBack(start: number, size: number): void {
    const { gaps } = this;
    const joined = { start, end: start + size };
    let first = gaps.findLastIndex(({ end }) => end <= start) + 1;
    let last = first;
    if (gaps[last]?.start === joined.end) joined.end = gaps[last++].end;
    if (gaps[first - 1]?.end === start) joined.start = gaps[--first].start;
    gaps.splice(first, last - first, joined);
  }

  settle(): void {
    this.limit = Math.min(this.limit, 2 * this.top);
  }
}
