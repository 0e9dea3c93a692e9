import type { ModelBuilder } from '../../model/builder.js';
import type { Expression } from '../../expression/expression.js';
import { Assembler } from './assembler.js';
import type { Bounds } from '../bounds.js';
import { decode, type NlData } from './decode.js';
import { NlError } from '../error.js';
import { readHeader, type Header } from './header.js';
import { Names, type NlNames } from './names.js';
import { Segments } from './segments.js';
import type { NlSuffix } from './suffixes.js';

const DISCRETE_COUNTS_LINE = 7;
/** How many integer variables a refusal names. */
const NAMES_SHOWN = 3;

/** What a file said that has no place in a model. */
export interface Source {
  readonly header: Header;
  readonly suffixes: readonly NlSuffix[];
  readonly hasDuals: boolean;
}

/** Adds the model of a `.nl` file to an empty builder, in the file's order. */
export function readInto(
  builder: ModelBuilder,
  data: NlData,
  nameFiles: NlNames = {},
  ignoresIntegrality: boolean = false,
): Source {
  const { header, scanner } = readHeader(decode(data));
  const names = new Names(nameFiles, header);
  if (!ignoresIntegrality) refuseDiscrete(header, names);
  const segments = new Segments(scanner, header, names).read();

  const references = new Array<Expression>(header.variables + header.definedVariables);
  if (segments.variableBounds) {
    addVariables(builder, segments.variableBounds, segments.starts, names, references);
  }
  const assembler = new Assembler(segments.tape, references);
  for (const index of segments.definitionOrder) {
    references[header.variables + index] = assembler.assemble(segments.definitions, index);
  }
  if (header.objectives > 0) {
    const objective = assembler.assemble(segments.objectives, 0);
    if (segments.isMaximizing) builder.maximize(objective);
    else builder.minimize(objective);
  }
  addConstraints(builder, segments, assembler, names);
  return { header, suffixes: segments.suffixes, hasDuals: segments.hasDuals };
}

function addVariables(
  builder: ModelBuilder,
  { lower, upper }: Bounds,
  starts: Float64Array,
  names: Names,
  references: Expression[],
): void {
  for (let index = 0; index < starts.length; index++) {
    const name = names.columns?.[index];
    references[index] = builder.addVariable(name, starts[index], lower[index], upper[index]);
  }
}

function addConstraints(
  builder: ModelBuilder,
  { constraints, constraintBounds, duals }: Segments,
  assembler: Assembler,
  names: Names,
): void {
  if (!constraintBounds) return;
  for (let index = 0; index < constraints.count; index++) {
    builder.addConstraint({
      name: names.rows?.[index] ?? '',
      body: assembler.assemble(constraints, index),
      lower: constraintBounds.lower[index],
      upper: constraintBounds.upper[index],
      // AMPL's dual is −λ. Subtracting keeps an absent one at +0.
      startMultiplier: 0 - duals[index],
    });
  }
}

export function countDiscrete({ discrete }: Header): number {
  return discrete.reduce((sum, { count }) => sum + count, 0);
}

function refuseDiscrete(header: Header, names: Names): void {
  const { discrete, variables } = header;
  const total = countDiscrete(header);
  if (total === 0) return;
  const shown = discrete
    .flatMap(({ count, end }) =>
      Array.from({ length: Math.min(count, NAMES_SHOWN) }, (_, at) => end - count + at),
    )
    .filter((index) => index >= 0 && index < variables)
    .slice(0, NAMES_SHOWN)
    .map((index) => `"${names.variable(index)}"`);
  if (shown.length < total) shown.push('…');
  throw new NlError(
    `integer and binary variables are not supported, and the model has ${total}: ${shown.join(', ')}.`,
    { line: DISCRETE_COUNTS_LINE },
  );
}
