import type { Header } from './header.js';
import { readCount, readIndex, type Scanner } from './scanner.js';

/** Values that a modelling system attached to the parts of a model, such as `scaling_factor`. */
export interface NlSuffix {
  readonly name: string;
  readonly kind: 'variable' | 'constraint' | 'objective' | 'problem';
  /** By position in the file. The positions left out have the value 0. */
  readonly values: ReadonlyMap<number, number>;
}

const KINDS = ['variable', 'constraint', 'objective', 'problem'] as const;
/** Added to the kind where the values are real and not integers. */
const REAL = 4;

export function readSuffix(scanner: Scanner, header: Header): NlSuffix {
  const flags = scanner.integer();
  if (flags < 0 || flags >= 2 * REAL) scanner.fail(`there is no kind of suffix ${flags}.`);
  const kind = KINDS[flags % REAL];
  const rows = header.constraints + header.logicalConstraints;
  const size = [header.variables, rows, header.objectives, 1][flags % REAL];
  const count = readCount(scanner);
  const name = scanner.name();
  scanner.endRecord();
  const values = new Map<number, number>();
  for (let entry = 0; entry < count; entry++) {
    const index = readIndex(scanner, size, kind);
    const value = flags >= REAL ? scanner.real() : scanner.integer();
    values.set(index, value);
    scanner.endRecord();
  }
  return { name, kind, values };
}

export function suffixValues(
  suffixes: readonly NlSuffix[],
  kind: NlSuffix['kind'],
  name: string,
): ReadonlyMap<number, number> {
  return (
    suffixes.find((suffix) => suffix.kind === kind && suffix.name === name)?.values ?? new Map()
  );
}
