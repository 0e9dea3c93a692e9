import { decodeText, type NlData } from './decode.js';
import { NlError } from '../error.js';
import type { Header } from './header.js';

/** The contents of the files that name a model's parts, one name a line. */
export interface NlNames {
  /** Constraints, then objectives. */
  readonly row?: NlData;
  /** Variables. */
  readonly col?: NlData;
}

/** Names from `.row` and `.col`, or else those that a model gives by default. */
export class Names {
  readonly rows: readonly string[] | undefined;
  readonly columns: readonly string[] | undefined;

  constructor({ row, col }: NlNames, header: Header) {
    const rows = header.constraints + header.logicalConstraints;
    if (row !== undefined) this.rows = readNames(row, '.row', rows, header.objectives);
    if (col !== undefined) this.columns = readNames(col, '.col', header.variables, 0);
  }

  variable(index: number): string {
    return this.columns ? this.columns[index] : `_x${index}`;
  }

  constraint(index: number): string {
    return this.rows ? this.rows[index] : `_c${index}`;
  }
}

function readNames(
  data: NlData,
  file: string,
  count: number,
  optional: number,
): string[] | undefined {
  const text = decodeText(data).trimEnd();
  // Pyomo leaves both files empty unless it is asked for names.
  if (text === '') return undefined;
  const most = count + optional;
  const lines = text.split(/\r*\n|\r/, most + 1);
  if (lines.length < count || lines.length > most) {
    const found = lines.length < count ? `only ${lines.length}` : 'more';
    throw new NlError(
      `the .nl file calls for ${most} names, but there are ${found}. Write both files again, or remove this one.`,
      { line: Math.min(lines.length, most) + 1 },
      file,
    );
  }
  const names = new Set<string>();
  for (let index = 0; index < count; index++) {
    const name = lines[index].trim();
    if (name === '' || names.has(name)) {
      const cause = name === '' ? 'the name is empty.' : `the name "${name}" is repeated.`;
      throw new NlError(cause, { line: index + 1 }, file);
    }
    names.add(name);
  }
  return [...names];
}
