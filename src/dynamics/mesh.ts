import { CONTROL_DEGREE } from './radau.js';

/** Its ends are shares of the trajectory's duration, so a mesh stretches with a free end time. */
export interface Interval {
  readonly from: number;
  readonly to: number;
  /** Of the controls. */
  readonly degree: number;
}

export type Mesh = readonly Interval[];

/** What an interval needs next. */
export interface Revision {
  /** 0 if it may be joined to a neighbour. */
  readonly pieces: number;
  /** Whether its controls should be of lower degree. */
  readonly flattens: boolean;
}

/** Below this share of the duration, rounding would blur an interval's points. */
export const NARROWEST = 1e-13;

/** A mesh may grow by this many intervals. A solve on so many takes minutes. */
export const MOST_INTERVALS = 5000;

export function meshThrough(breaks: readonly number[]): Interval[] {
  return cut({ from: 0, to: 1, degree: CONTROL_DEGREE }, breaks);
}

/** Leaves out breaks that lie outside, or too near another. */
function cut({ from, to }: Interval, breaks: readonly number[]): Interval[] {
  const inner = breaks
    .filter((share) => share > from + NARROWEST && share < to - NARROWEST)
    .sort((a, b) => a - b);
  return between([
    from,
    ...inner.filter((share, k) => k === 0 || share - inner[k - 1] > NARROWEST),
    to,
  ]);
}

function between(ends: readonly number[]): Interval[] {
  return ends.slice(1).map((to, k) => ({ from: ends[k], to, degree: CONTROL_DEGREE }));
}

/** The new mesh has a break at each corner. */
export function revise(
  mesh: Mesh,
  revisions: readonly Revision[],
  corners: readonly number[],
): Mesh {
  const revised: Interval[] = [];
  const inner = mesh.map((): number[] => []);
  const isCorner = new Set<number>();
  for (const corner of corners) {
    const k = locate(mesh, corner);
    const near = [mesh[k].from, mesh[k].to].find((end) => Math.abs(end - corner) <= NARROWEST);
    if (near === undefined) inner[k].push(corner);
    else isCorner.add(near);
  }
  for (let k = 0; k < mesh.length; k++) {
    const { from, to, degree } = mesh[k];
    const { pieces, flattens } = revisions[k];
    if (pieces === 0 && revisions[k + 1]?.pieces === 0 && !isCorner.has(to)) {
      revised.push({ from, to: mesh[++k].to, degree: CONTROL_DEGREE });
      continue;
    }
    const even = Array.from(
      { length: pieces - 1 },
      (_, piece) => from + ((to - from) * (piece + 1)) / pieces,
    );
    const parts = inner[k].length > 0 ? cut(mesh[k], inner[k]) : between([from, ...even, to]);
    for (const part of parts) revised.push({ ...part, degree: flattens ? degree >> 1 : degree });
  }
  return revised;
}

/** The position of the interval that holds a share. A break belongs to the interval that it begins. */
export function locate(mesh: Mesh, share: number): number {
  let [low, high] = [0, mesh.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (share < mesh[middle].to) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function shareAt({ from, to }: Interval, place: number): number {
  return place === 1 ? to : from + place * (to - from);
}

export function placeOf({ from, to }: Interval, share: number): number {
  return (share - from) / (to - from);
}
