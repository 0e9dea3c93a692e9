import type { ModelBuilder } from '../../model/builder.js';
import { Arena, within } from '../../wasm/arena.js';
import { listFunctions } from './listing.js';
import { decode, type NlData } from './decode.js';
import { NlError } from '../error.js';
import { readHeader, type Header } from './header.js';
import { Names, type NlNames } from './names.js';
import { Segments } from './segments.js';
import type { NlSuffix } from './suffixes.js';

const DISCRETE_COUNTS_LINE = 7;
/** How many integer variables a refusal names. */
const NAMES_SHOWN = 3;

/** A shorter file is read before WebAssembly has paid. */
const LONG_FILE = 10_000;
/** For the text, the tape and the list of nodes, and for each function or variable. */
const BYTES_PER_BYTE = 24;
const BYTES_PER_ITEM = 64;

/** What a file said that has no place in a model. */
export interface Source {
  readonly header: Header;
  readonly suffixes: readonly NlSuffix[];
  readonly hasDuals: boolean;
}

function arenaFor(
  { variables, constraints, objectives, definedVariables }: Header,
  size: number,
): Arena | undefined {
  const items = variables + constraints + objectives + definedVariables;
  return size < LONG_FILE
    ? undefined
    : Arena.create(BYTES_PER_BYTE * size + BYTES_PER_ITEM * items);
}

/** Adds the model of a `.nl` file to an empty builder, in the file's order. */
export function readInto(
  builder: ModelBuilder,
  data: NlData,
  nameFiles: NlNames = {},
  ignoresIntegrality: boolean = false,
  checkTime?: (header: Header) => void,
): Source {
  const { header, scanner } = readHeader(decode(data));
  const names = new Names(nameFiles, header);
  if (!ignoresIntegrality) refuseDiscrete(header, names);
  const arena = arenaFor(header, scanner.remaining);
  const segments = within(arena, () =>
    new Segments(scanner, header, names, () => checkTime?.(header)).read(),
  );

  const { starts, variableBounds, constraintBounds, duals } = segments;
  for (let j = 0; variableBounds && j < starts.length; j++) {
    builder.addVariable(
      names.columns?.[j],
      starts[j],
      variableBounds.lower[j],
      variableBounds.upper[j],
    );
  }
  builder.adopt({
    listing: within(arena, () => listFunctions(segments, builder.variables.slice())),
    names: names.rows,
    lower: constraintBounds?.lower ?? [],
    upper: constraintBounds?.upper ?? [],
    // AMPL's dual is −λ. Subtracting keeps an absent one at +0.
    multipliers: duals.map((dual) => 0 - dual),
    sense: header.objectives === 0 ? undefined : segments.isMaximizing ? 'maximize' : 'minimize',
  });
  return { header, suffixes: segments.suffixes, hasDuals: segments.hasDuals };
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
