export const TAB: number = 0x09;
export const LINE_FEED: number = 0x0a;
export const RETURN: number = 0x0d;
export const SPACE: number = 0x20;
export const HASH: number = 0x23;
export const PLUS: number = 0x2b;
export const MINUS: number = 0x2d;
export const POINT: number = 0x2e;
export const ZERO: number = 0x30;
export const NINE: number = 0x39;

/** The first letter of a line. */
export enum Key {
  Constraint = 0x43,
  Gradient = 0x47,
  Jacobian = 0x4a,
  Objective = 0x4f,
  Function = 0x66,
  Long = 0x6c,
  Number = 0x6e,
  Operator = 0x6f,
  Short = 0x73,
  Variable = 0x76,
}

/** The powers of ten that a double holds exactly. */
export const POWERS_OF_TEN: Float64Array = Float64Array.from({ length: 23 }, (_, power) =>
  Number(`1e${power}`),
);
