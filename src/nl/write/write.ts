import { ModelError } from '../../errors.js';
import { quote } from '../../expression/checks.js';
import { refuseBlackBox } from '../../expression/external.js';
import { blackBoxOf, type Constraint, type ModelDefinition } from '../../model/definition.js';
import { arrange, type Arrangement } from './arrangement.js';
import { BoundKind } from '../bounds.js';
import type { FileForm } from './choices.js';
import type { Parts } from './linear-parts.js';
import { constantValue } from './lower.js';
import { boundKind, SegmentWriter, type Range } from './segment-writer.js';
import { writeHeader } from './header.js';
import { writeNames } from './names.js';

/** A model as AMPL files. */
export interface NlExport {
  /** The text of the `.nl` file. */
  readonly nl: string;
  /** The text of the `.row` file, which names the constraints and then the objective. */
  readonly row: string;
  /** The text of the `.col` file, which names the variables. */
  readonly col: string;
  /** Variable i of the file is variable `variableOrder[i]` of the model. Numbers beyond the model's stand for choices. */
  readonly variableOrder: readonly number[];
  /** Constraint i of the file is constraint `constraintOrder[i]` of the model, with the same exception. */
  readonly constraintOrder: readonly number[];
}

export function exportDefinition(
  definition: ModelDefinition,
  partners: FileForm['partners'] = new Map(),
): NlExport {
  if (definition.variables.length === 0) {
    throw new ModelError('A model without variables cannot be written as a .nl file.');
  }
  refuseBlackBox(blackBoxOf(definition), 'A .nl file');
  const arrangement = arrange(definition);
  const { variableOrder, constraintOrder, objective, defined } = arrangement;
  const variables = variableOrder.map((index) => definition.variables[index]);
  const constraints = constraintOrder.map((index) => definition.constraints[index]);
  const rows = constraintOrder.map((index) => arrangement.constraints[index]);
  const columns = new Map(
    partners.size > 0 ? variableOrder.map((index, column) => [index, column]) : [],
  );
  const ranges = constraints.map((constraint, row): Range => {
    const partner = columns.get(partners.get(constraintOrder[row]) ?? -1);
    if (partner === undefined) return rangeOf(constraint, rows[row].constant);
    return { lower: variables[partner].lower, upper: variables[partner].upper, partner };
  });
  const pairs = [...ranges.keys()].filter((row) => ranges[row].partner !== undefined);
  // The AMPL Solver Library refuses a file with neither an objective nor a constraint.
  const objectiveNames = objective || rows.length === 0 ? ['objective'] : [];

  const writer = new SegmentWriter(arrangement);
  for (const node of defined) writer.definition(node);
  rows.forEach(({ nonlinear, constant }, row) =>
    writer.expression(`C${row}`, nonlinear, ranges[row].partner === undefined ? 0 : constant),
  );
  if (objectiveNames.length > 0) {
    const heading = `O0 ${definition.sense === 'maximize' ? 1 : 0}`;
    writer.expression(heading, objective?.nonlinear, objective?.constant ?? 0);
  }
  writer.guesses(
    'd',
    constraints.map(({ startMultiplier }) => -startMultiplier),
  );
  writer.guesses(
    'x',
    variables.map(({ start }) => start),
  );
  writer.bounds('r', ranges);
  writer.bounds('b', variables);
  const entries = writeLinearParts(writer, arrangement);

  const row = writeNames(constraints.map(({ name }) => name).concat(objectiveNames));
  const col = writeNames(variables.map(({ name }) => name));
  const header = writeHeader(arrangement, {
    ...entries,
    objectives: objectiveNames.length,
    ranges: ranges.filter((range) => boundKind(range) === BoundKind.Range).length,
    equalities: ranges.filter((range) => boundKind(range) === BoundKind.Equal).length,
    pairs: [
      pairs.filter((row) => rows[row].nonlinear === undefined).length,
      pairs.filter((row) => rows[row].nonlinear !== undefined).length,
      pairs.filter((row) => Number.isFinite(ranges[row].upper - ranges[row].lower)).length,
      pairs.filter((row) => Number.isFinite(ranges[row].lower) && ranges[row].lower !== 0).length,
    ],
    longestRowName: row.longest,
    longestColumnName: col.longest,
  });
  const nl = header + writer.lines.toString();
  return { nl, row: row.text, col: col.text, variableOrder, constraintOrder };
}

/** The body's constant moves into the limits, where readers of linear rows expect it. */
function rangeOf(constraint: Constraint, constant: number): Range {
  const lower = constantValue(constraint.lower) - constant;
  const upper = constantValue(constraint.upper) - constant;
  if (lower <= upper && lower < Infinity && upper > -Infinity) return { lower, upper };
  throw new ModelError(
    `No value lies between the limits ${lower} and ${upper} of the constraint ${quote(constraint.name)}.`,
  );
}

function writeLinearParts(
  writer: SegmentWriter,
  { constraints, constraintOrder, objective, variableOrder }: Arrangement,
): { jacobianEntries: number; gradientEntries: number } {
  const write = (heading: string, pattern: Int32Array, { coefficients }: Parts): void =>
    writer.linear(heading, pattern, (column) => coefficients.get(variableOrder[column]) ?? 0);
  const patterns = constraintOrder.map((index) => writer.pattern(constraints[index]));
  writer.columnCounts(patterns);
  patterns.forEach((pattern, row) => write(`J${row}`, pattern, constraints[constraintOrder[row]]));
  const gradient = objective ? writer.pattern(objective) : new Int32Array();
  if (objective) write('G0', gradient, objective);
  const jacobianEntries = patterns.reduce((total, pattern) => total + pattern.length, 0);
  return { jacobianEntries, gradientEntries: gradient.length };
}
