export type Point = readonly [x: number, y: number];
export type Range = readonly [from: number, to: number];

/** What JSON makes of a number: NaN and the infinities become null. */
export type Sample = number | null;

export type Quantity = 'kkt' | 'infeasibility' | 'r' | 't' | 'gap';

export type Step = { readonly iteration: number } & { readonly [Key in Quantity]?: Sample };

export interface Trace {
  readonly method: string;
  readonly steps: readonly Step[];
}

/** From the start, through the outer iterations, to the point returned. */
export interface Path {
  readonly method: string;
  readonly points: readonly Point[];
}

export interface Frame {
  readonly x: Range;
  readonly y: Range;
}

/** A constraint's limit: the curve on which `values` is zero. */
export interface Boundary {
  readonly name: string;
  readonly isEquality: boolean;
  readonly values: readonly Sample[];
}

/** A model of two variables, sampled row by row at the centres of `size` × `size` cells. */
export interface Landscape {
  readonly names: readonly [string, string];
  /** What is shown. */
  readonly frame: Frame;
  /** What is sampled: a little more, so that contours close out of sight. */
  readonly extent: Frame;
  readonly size: number;
  /** How much worse the objective is than at the best sample. */
  readonly loss: readonly Sample[];
  /** Positive where a bound or an inequality is violated, and null where the model is undefined. */
  readonly excess: readonly Sample[];
  readonly boundaries: readonly Boundary[];
}

/** All that the page's script draws. */
export interface PageData {
  readonly traces: readonly Trace[];
  readonly paths: readonly Path[];
  readonly landscape?: Landscape;
}
