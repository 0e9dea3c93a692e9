import type { CompiledProblem } from '../compile/compile.js';
import { quote, wrongValue } from '../expression/checks.js';
import type { ModelDefinition } from '../model/definition.js';
import { hasChoices } from '../model/snapshot.js';
import { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import type { Model } from '../solve/model.js';
import { Faults } from './failure.js';
import { findFractions, findViolations, forgiveRounding } from './feasibility.js';
import { pieceAt } from './pieces.js';
import { checkModel, constraintsOf, readPoint, readValues, type Values } from './points.js';
import { absoluteTests, relativeTests, type KktTests } from './kkt-tests.js';
import { withBestSubgradients } from './subgradients.js';
import { readPointOptions, type PointOptions } from './tolerance.js';
import { listBriefly, placeOf, show } from './wording.js';

/** A `Result` is one. Multipliers that are left out are 0. */
export interface KktPoint {
  readonly x: Values;
  readonly multipliers?: Values;
}

interface Check {
  readonly problem: Problem;
  readonly at: Evaluation;
  readonly multipliers: Float64Array;
  readonly tests: KktTests;
  readonly faults: Faults;
}

/**
 * Fails unless the point is feasible and stationary, with multipliers of the right sign that vanish
 * on slack constraints. At a kink, any subgradient will do. Integer variables count as fixed, and choices as made. It reads only `x` and `multipliers`, never the solver's verdict.
 */
export function assertKkt(model: Model, point: KktPoint, options: PointOptions = {}): void {
  checkModel('assertKkt', model);
  const tolerance = readPointOptions('assertKkt', options);
  if (typeof point?.x !== 'object') {
    throw wrongValue('The point given to assertKkt', 'a result or { x, multipliers }', point);
  }
  const x = readPoint(model, point.x);
  const written = model.compile() as CompiledProblem;
  const given = new Float64Array(written.constraintCount);
  for (const [row, value] of readValues(
    point.multipliers ?? {},
    constraintsOf(model.owner, given.length),
  )) {
    given[row] = value;
  }

  const faults = new Faults();
  findViolations(model, x, tolerance, faults);
  if (!options.relax) findFractions(model, x, tolerance, faults);
  const own = { problem: written, x: forgiveRounding(written, x, tolerance), multipliers: given };
  const piece = (hasChoices(written.snapshot) && pieceAt(model.snapshot(), own.x, given)) || own;
  const { multipliers } = piece;
  const problem = withBestSubgradients(piece.problem, piece.x, multipliers);
  const at = new Evaluation(problem, piece.x);
  if (at.computeValues() && at.computeDerivatives()) {
    const testsFor = tolerance.isRelative ? relativeTests : absoluteTests;
    const tests = testsFor(problem, at, multipliers, tolerance);
    const check: Check = { problem, at, multipliers, tests, faults };
    checkStationarity(check, new Set(options.relax ? [] : written.snapshot.integers));
    checkComplementarity(check, piece.problem.definition);
  } else {
    faults.add(() => problem.explainUndefined(at.x) ?? 'A value or a derivative is not finite.');
  }
  faults.raise('The KKT conditions do not hold');
}

function checkStationarity(check: Check, fixed: ReadonlySet<number>): void {
  const { problem, at, multipliers, tests, faults } = check;
  const slopes = at.lagrangianGradient(multipliers);
  at.x.forEach((value: number, index: number): void => {
    const slope = slopes[index];
    if (fixed.has(index) || tests.isStationary(index, problem.sense * slope)) return;
    faults.add(
      () =>
        `The Lagrangian has slope ${show(slope)} in the variable ${quote(problem.variableName(index))} ` +
        `= ${show(value)}: ${sharesOfSlope(check, index)}.`,
    );
  });
}

function sharesOfSlope({ problem, at, multipliers }: Check, index: number): string {
  const direction = new Float64Array(problem.variableCount);
  const column = new Float64Array(problem.constraintCount);
  direction[index] = 1;
  at.jacobian.multiply(direction, column);
  const shares = Array.from(column.keys())
    .filter((row: number): boolean => column[row] !== 0)
    .map((row: number) => ({ row, share: multipliers[row] * column[row] }))
    .sort((left, right): number => Math.abs(right.share) - Math.abs(left.share));
  const fromRows = listBriefly(
    shares,
    ({ row, share }) => `${show(share)} from the constraint ${quote(problem.constraintName(row))}`,
  );
  return `${show(at.gradient[index])} from the objective${fromRows && `, ${fromRows}`}`;
}

/** The sign of a multiplier picks a limit, and the constraint must rest on that one. */
function checkComplementarity(check: Check, { constraints }: ModelDefinition): void {
  const { problem, at, multipliers, tests, faults } = check;
  constraints.forEach(({ name, body }, row: number): void => {
    const [lower, upper] = [problem.constraintLower[row], problem.constraintUpper[row]];
    const multiplier = multipliers[row];
    const limit = problem.sense * multiplier > 0 ? upper : lower;
    const distance = lower === upper ? 0 : Math.abs(at.constraints[row] - limit);
    if (tests.isComplementary(row, limit, distance)) return;
    faults.add((): string => {
      const cause = Number.isFinite(limit)
        ? `but is ${show(distance)} from its limit ${show(limit)}`
        : 'whose sign is wrong';
      return `The constraint ${quote(name)} has the multiplier ${show(multiplier)}, ${cause}${placeOf(body, at.x)}.`;
    });
  });
}
