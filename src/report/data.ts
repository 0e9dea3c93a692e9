export type Point = readonly [x: number, y: number];
export type Range = readonly [from: number, to: number];

/** What JSON makes of a number: NaN and the infinities become null. */
export type Sample = number | null;

export type Quantity = 'objective' | 'kkt' | 'infeasibility' | 'r' | 't' | 'gap';

/** What a branch and bound adds to each step. */
export type Progress = 'seconds' | 'best' | 'bound';

export type Step = { readonly iteration: number } & {
  readonly [Key in Quantity | Progress]?: Sample;
};

export interface Trace {
  readonly method: string;
  readonly steps: readonly Step[];
}

/** A method's line. In a landscape it runs from the start, through the iterates, to the answer. */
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

/** What a figure of indexed variables has, whatever its kind. */
interface Titled {
  readonly title: string;
  /** Says what was left out, if anything was. */
  readonly note?: string;
  /** Holds every value. */
  readonly range: Range;
}

/** Values along a numeric index. */
export interface Curves extends Titled {
  readonly kind: 'curves';
  readonly lines: readonly Path[];
  /** The bounds that most of the variables share. */
  readonly bounds: readonly number[];
}

/** A bar for each key and method. */
export interface Bars extends Titled {
  readonly kind: 'bars';
  readonly labels: readonly string[];
  readonly series: readonly { readonly method: string; readonly values: readonly Sample[] }[];
}

/** One method's values as colours. */
export interface Grid extends Titled {
  readonly kind: 'grid';
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  readonly cells: readonly (readonly [row: number, column: number, value: Sample])[];
}

/** Whole numbers by two keys. Each cell lists what is not 0 there. */
export interface Roster extends Omit<Titled, 'range'> {
  readonly kind: 'roster';
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  readonly cells: readonly (readonly (readonly string[])[])[];
}

export type Profile = Curves | Bars | Grid | Roster;

/** Data, each method's curve through it, and one method's residuals. */
export interface FitPicture {
  readonly title: string;
  readonly axis: string;
  readonly note?: string;
  readonly data: readonly Point[];
  readonly lines: readonly Path[];
  readonly residuals: Path;
  /** The confidence band around the curve. Empty if there is none. */
  readonly band: readonly (readonly [x: number, low: number, high: number])[];
}

/** All that the page's script draws. */
export interface PageData {
  readonly fits: readonly FitPicture[];
  readonly profiles: readonly Profile[];
  /** How many more the model has. */
  readonly omittedProfiles: number;
  readonly traces: readonly Trace[];
  readonly paths: readonly Path[];
  readonly landscape?: Landscape;
}
