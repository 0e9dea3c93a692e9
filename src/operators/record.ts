import type { Opcode } from './opcodes.js';

// What a record has to say. No field is optional, so none can be forgotten. `Code` is how one
// record names another.

/** A closed interval, whose ends may be infinite. */
export type Span = readonly [lower: number, upper: number];

/** The points (k + phase)·period, for every whole k. */
export interface Periodic {
  readonly period: number;
  readonly phase: number;
}

/** Where the value is infinite. */
export type Poles = readonly number[] | Periodic;

/** Between poles, and not strictly. */
export type Direction = 'increasing' | 'decreasing';

/** A valley and a hill are even, and turn at 0. A wave has its troughs midway between its peaks. */
export type Monotonicity = Direction | 'valley' | 'hill' | { readonly peaks: Periodic };

/** Two words mean the first left of 0, and the second right of it. */
export type Curvature =
  'linear' | 'convex' | 'concave' | 'convex-concave' | 'concave-convex' | 'mixed';

/** Inside the domain and off the poles. A kink is at 0, or where two operands are equal. */
export type Smoothness = 'smooth' | 'kink' | 'jumps';

/** Makes nodes of some kind from numbers and other nodes. */
export interface Algebra<Code, Node> {
  constant(value: number): Node;
  apply(op: Code, ...operands: Node[]): Node;
}

/** A derivative of our own, for what tfjs lacks or differentiates too roughly for float64. */
export type Slope<Code> = <Node>(algebra: Algebra<Code, Node>, x: Node) => Node;

/** The tfjs kernel with the same value, and where the derivative comes from. */
export type TfjsRule<Own> =
  | { readonly kernel: string; readonly gradient: 'tfjs' }
  | { readonly kernel: string | undefined; readonly gradient: 'zero' | Own };

/** Makes the nodes of a `.nl` file, which are numbered. */
export interface NlAlgebra extends Algebra<Opcode, number> {
  scale(weight: number, node: number): number;
  sum(terms: readonly number[]): number;
  ifLess(value: number, limit: number, below: number, otherwise: number): number;
}

export interface Operator<Own = never> {
  /** In formulas and messages. */
  readonly name: string;
  readonly arity: 1 | 2 | 3;
  /** In double precision. */
  readonly value: (a: number, b: number, c: number) => number;
  /** Holds every value. An end that is not a whole number may be rounded. */
  readonly range: Span;
  readonly smoothness: Smoothness;
  readonly curvature: Curvature;
  readonly tfjs: TfjsRule<Own>;
  /** AMPL's operator for the same function, or else a formula in those that it has. */
  readonly nl: Opcode | ((nl: NlAlgebra, a: number, b: number) => number);
}

export interface UnaryOperator<Code, UnaryCode> extends Operator<Slope<Code>> {
  readonly arity: 1;
  /** With its poles. */
  readonly domain: Span;
  readonly poles: Poles;
  readonly monotonicity: Monotonicity;
  /** The operator that undoes this one, if there is one: for a valley, right of 0. */
  readonly inverse: UnaryCode | undefined;
}

type ByOperand<Fact> = readonly [first: Fact, second: Fact];

export interface BinaryOperator extends Operator {
  readonly arity: 2;
  /** What stands between the operands, unless it is written as a call. */
  readonly symbol: string | undefined;
  /** Inside these and off the poles, it is defined whatever the other operand is. */
  readonly domain: ByOperand<Span>;
  readonly poles: ByOperand<Poles>;
  readonly monotonicity: ByOperand<Direction | 'mixed'>;
}
