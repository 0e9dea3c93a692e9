import { contours, type ContourMultiPolygon } from 'd3-contour';
import type { Landscape, Sample } from '../data.js';

export const LEVELS = 14;
/** Above 1, so that levels lie closer together near the best objective. */
const CROWDING = 1.8;

/** Where samples reach a threshold, in the variables' own coordinates. */
export type Region = ContourMultiPolygon;

/** A landscape as shapes. Tracing them is the slow part of drawing, and needs no document. */
export interface Outlines extends Pick<Landscape, 'names' | 'frame' | 'size'> {
  /** From the best objective to the worst. Each holds all that follow. */
  readonly bands: readonly Region[];
  readonly infeasible: Region;
  readonly undefinedAt: Region;
  readonly boundaries: readonly { name: string; isEquality: boolean; region: Region }[];
}

export function outlinesOf(landscape: Landscape): Outlines {
  const { names, frame, size, loss, excess } = landscape;
  const gaps = excess.map((value) => (value === null ? 1 : -1));
  return {
    names,
    frame,
    size,
    bands: regions(landscape, loss, levelsOf(loss)),
    infeasible: regions(landscape, excess, [0])[0],
    undefinedAt: regions(landscape, gaps, [0])[0],
    boundaries: landscape.boundaries.map(({ name, isEquality, values }) => ({
      name,
      isEquality,
      region: regions(landscape, values, [0])[0],
    })),
  };
}

/** Quantiles suit an objective of any scale or steepness. */
function levelsOf(loss: readonly Sample[]): number[] {
  const sorted = Float64Array.from(loss.filter((value) => value !== null)).sort();
  const quantile = (_: unknown, level: number): number =>
    sorted[Math.floor(sorted.length * (level / LEVELS) ** CROWDING)];
  return sorted.length > 0 ? [...new Set(Array.from({ length: LEVELS }, quantile))] : [];
}

function regions(
  { size, extent }: Landscape,
  samples: readonly Sample[],
  thresholds: readonly number[],
): Region[] {
  const values = samples.map((value) => value ?? NaN);
  const tracer = contours().size([size, size]);
  const place = (cells: number[]): number[] =>
    [extent.x, extent.y].map(([from, to], axis) => from + (cells[axis] * (to - from)) / size);
  return thresholds.map((threshold) => {
    const region = tracer.contour(values, threshold);
    const coordinates = region.coordinates.map((rings) => rings.map((ring) => ring.map(place)));
    return { ...region, coordinates };
  });
}
