import { Discreteness, Use, type Arrangement } from './arrangement.js';
import type { Node } from './opcode-graph.js';

/** What the header states beyond the arrangement. */
export interface Counts {
  readonly objectives: number;
  readonly ranges: number;
  readonly equalities: number;
  /** Complementarities: linear, nonlinear, with two finite bounds, and with a lower bound other than 0. */
  readonly pairs: readonly number[];
  readonly jacobianEntries: number;
  readonly gradientEntries: number;
  readonly longestRowName: number;
  readonly longestColumnName: number;
}

/** The options on the first line, as Pyomo and JuMP write them. */
export const DEFAULT_OPTIONS: readonly number[] = [1, 1, 0];

export function writeHeader(arrangement: Arrangement, counts: Counts): string {
  const { variableOrder, constraints, objective, defined, uses, discreteness } = arrangement;
  const tally = (nodes: readonly Node[]): number[] =>
    [Use.Both, Use.Constraints, Use.Objective].map(
      (use) => nodes.filter((node) => uses[node] === use).length,
    );
  const [both, constraintsOnly, objectiveOnly] = tally(variableOrder);
  const inConstraints = both + constraintsOnly;
  // This count is the length of a prefix, so it spans the constraints' variables if it must.
  const inObjective = objectiveOnly > 0 ? inConstraints + objectiveOnly : both;
  const nonlinearRows = constraints.filter(({ nonlinear }) => nonlinear !== undefined).length;
  const [binaries, integers] = [Discreteness.LinearBinary, Discreteness.Integer].map((wanted) =>
    variableOrder.filter((j) => discreteness[j] === wanted),
  );
  const linearIntegers = integers.filter((j) => uses[j] === Use.None);
  const lines: [readonly number[], string][] = [
    [
      [
        variableOrder.length,
        constraints.length,
        counts.objectives,
        counts.ranges,
        counts.equalities,
      ],
      'variables, constraints, objectives, ranges, equalities',
    ],
    [
      [
        nonlinearRows,
        objective?.nonlinear === undefined ? 0 : 1,
        ...(counts.pairs.some(Boolean) ? counts.pairs : []),
      ],
      'nonlinear constraints, objectives',
    ],
    [[0, 0], 'network constraints'],
    [[inConstraints, inObjective, both], 'nonlinear variables in constraints, objectives, both'],
    // The flag asks the solver to put its solve code in the .sol file.
    [[0, 0, 0, 1], 'network variables, functions, arithmetic, flags'],
    [[binaries.length, linearIntegers.length, ...tally(integers)], 'discrete variables'],
    [[counts.jacobianEntries, counts.gradientEntries], 'nonzeros in the Jacobian, gradient'],
    [[counts.longestRowName, counts.longestColumnName], 'longest names of rows, columns'],
    [[...tally(defined), 0, 0], 'defined variables in both, constraints, objectives'],
  ];
  return (
    `g${DEFAULT_OPTIONS.length} ${DEFAULT_OPTIONS.join(' ')}\t# written by sharpopt\n` +
    lines.map(([numbers, comment]) => ` ${numbers.join(' ')}\t# ${comment}\n`).join('')
  );
}
