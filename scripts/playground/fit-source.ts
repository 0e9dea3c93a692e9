import { readTable, type TableData } from '../../src/table/browser.js';
import { asTyped } from '../../src/fit/data.js';

export function fitSource(formula: string): string {
  const literal = `'${formula.replace(/['\\]/g, '\\$&')}'`;
  return `import { fit } from 'sharpopt';
import { readTableFile } from 'sharpopt/table';

// Here, any path gives the table below.
const data = await readTableFile('table.csv');

// Each name that is no column is fitted.
const formula = ${literal};

export default fit(formula, { data });
`;
}

export function readsTable(source: string): boolean {
  return source.includes('readTableFile');
}

/** The source as it is if it seems written for this table, and otherwise a line through its first two columns. */
export function sourceFor(table: TableData, source: string): string {
  let names: string[];
  try {
    const columns = Object.entries(readTable(table));
    names = columns.filter(([, cells]) => cells.some(Number.isFinite)).map(([name]) => name);
  } catch {
    // Running the source shows the error.
    return source;
  }
  const words: string[] = source.match(/"[^"\n]*"|[\p{ID_Continue}$]+/gu) ?? [];
  const [x, y] = names.map(asTyped);
  const isMeant = names.filter((name) => words.includes(asTyped(name))).length >= 2;
  return isMeant || !y ? source : fitSource(`${y} = slope * ${x} + intercept`);
}
