import type { ModelBuilder } from '../../model/builder.js';
import { Arena, within } from '../../wasm/arena.js';
import { choicesOf } from './choices.js';
import { listFunctions } from './listing.js';
import { decode, type NlData } from './decode.js';
import { readHeader, type Header } from './header.js';
import { Names, type NlNames } from './names.js';
import { Segments } from './segments.js';
import type { NlSuffix } from './suffixes.js';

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
  checkTime?: (header: Header) => void,
): Source {
  const { header, scanner } = readHeader(decode(data));
  const names = new Names(nameFiles, header);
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
  for (const { count, end, isBinary } of header.discrete) {
    for (const variable of builder.variables.slice(end - count, end)) {
      const { lower, upper } = variable;
      // Only linear binaries are counted apart. Any other is an integer with these bounds.
      const binary = (lower === 0 && upper === 1) || (isBinary && lower <= 1 && upper >= 0);
      variable.set({ integer: true, binary });
    }
  }
  const listing = within(arena, () => listFunctions(segments, builder.variables.slice()));
  builder.adopt({
    listing,
    choices: choicesOf(segments, listing, builder.variables, names),
    names: names.rows,
    lower: constraintBounds?.lower ?? [],
    upper: constraintBounds?.upper ?? [],
    // AMPL's dual is −λ. Subtracting keeps an absent one at +0.
    multipliers: duals.map((dual) => 0 - dual),
    sense: header.objectives === 0 ? undefined : segments.isMaximizing ? 'maximize' : 'minimize',
  });
  return { header, suffixes: segments.suffixes, hasDuals: segments.hasDuals };
}
