// What the page and its worker say to each other.
import type { MethodName, Status } from 'sharpopt';
import type { TableData } from 'sharpopt/table';
import type { FitPicture, Path, Profile } from '../../src/report/data.js';
import type { Outlines } from '../../src/report/page/outlines.js';

/** Complete in itself, so that a new worker can take over from one that hung. */
export interface Job {
  /** Counts the runs. A new number has the source evaluated again. */
  readonly run: number;
  readonly source: string;
  /** What `readTableFile` reads. */
  readonly table: TableData;
  readonly method: MethodName;
  /** Of the sliders that have moved, by their parameter's position. */
  readonly values: ReadonlyMap<number, number>;
}

export type Request = Job | 'abort';

export interface Setting {
  readonly name: string;
  readonly value: number;
}

export type Scene =
  | { readonly outlines: Outlines; readonly path: Path }
  | { readonly profiles: readonly Profile[] }
  | { readonly fit: FitPicture };

export interface Solved {
  readonly kind: 'solved';
  readonly status: Status;
  readonly headline: string;
  readonly summary: string;
  readonly scene: Scene;
  /** As the source declares them. */
  readonly parameters: readonly Setting[];
}

/** Lines count from 1, and columns from 0. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

export interface Failed {
  readonly kind: 'failed';
  readonly message: string;
  readonly place?: Place;
}

export type Reply = Solved | Failed | { readonly kind: 'stopped' };
