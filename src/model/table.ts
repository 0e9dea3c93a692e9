import { ModelError } from '../errors.js';
import { isList, quote, wrongValue } from '../expression/checks.js';

/** Columns by name, or an array of rows. */
export type Table = object;

/** The names in a table that may be columns of numbers. */
export type ColumnNames<Data> = Data extends readonly (infer Row)[]
  ? keyof Row & string
  : keyof Data & string;

/** Reads either layout by columns, and checks no cell that is not asked for. */
export class TableReader {
  readonly names: readonly string[];

  constructor(
    private readonly subject: string,
    private readonly table: unknown,
  ) {
    if (
      typeof table !== 'object' ||
      table === null ||
      table instanceof Map ||
      ArrayBuffer.isView(table)
    ) {
      throw wrongValue(`The ${subject}`, 'an object of columns, or an array of rows', table);
    }
    this.names = isList(table) ? this.namesInRows(table) : Object.keys(table);
  }

  get rowCount(): number {
    const { table, names } = this;
    const list: unknown = isList(table)
      ? table
      : names.map((name) => this.column(name)).find(isList);
    return isList(list) ? list.length : 0;
  }

  column(name: string): unknown {
    const { table, names } = this;
    if (!names.includes(name)) {
      throw new ModelError(`The ${this.subject} has no column ${quote(name)}.`);
    }
    const cellOf = (record: unknown): unknown => (record as Record<string, unknown>)[name];
    return Array.isArray(table) ? table.map(cellOf) : cellOf(table);
  }

  /** A row may lack a cell, even the first. */
  private namesInRows(rows: ArrayLike<unknown>): string[] {
    const names = new Set<string>();
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      if (typeof row !== 'object' || row === null || isList(row)) {
        throw wrongValue(
          `Row ${index} of the ${this.subject}`,
          'an object such as { t: 0, y: 1 }',
          row,
        );
      }
      for (const name in row) names.add(name);
    }
    return [...names];
  }
}
