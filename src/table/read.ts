import { setSource } from '../expression/source.js';
import { describeTimeScale, timeScaleOf, toElapsed } from '../expression/time-scale.js';
import { checkSettings } from '../settings.js';
import { drain } from '../steps.js';
import { Body } from './body.js';
import { ColumnReader, type Mark, type ReadColumn } from './column-reader.js';
import { decode, LEGACY_ENCODING, type TableData } from './decode.js';
import { findLayout, type Layout } from './layout.js';
import { checkLimit } from './limits.js';
import { readNumber, Spelling } from './numbers.js';
import { TABLE_RULES, type TableOptions } from './options.js';
import { countLineEnds } from './rows.js';

/** A table's columns by name. A cell that holds no number, date or time is NaN. */
export type TableColumns = Record<string, Float64Array>;

/**
 * Reads a table from the text or the bytes of a CSV file or the like, for the `data` of `fit`. What
 * could be read in two ways throws a `TableError`, which names the option that settles it.
 */
export function readTable(data: TableData, options: TableOptions = {}): TableColumns {
  return drain(readInSteps(data, options));
}

/** @internal Yields the share that is done. If some names are `wanted`, the other columns are left empty. */
export function* readInSteps(
  data: TableData,
  options: TableOptions,
  wanted?: readonly string[],
): Generator<number, TableColumns> {
  checkSettings('readTable', options, TABLE_RULES);
  const { text, isLegacy } = decode(data, options.encoding);
  const lineEnds = countLineEnds(text);
  checkLimit('lines', lineEnds);
  const layout = findLayout(text, options, wanted ?? []);
  const names = layout.names.map((name, k) => name || `column${k + 1}`);
  const isWanted = (name: string): boolean => wanted?.includes(name) ?? true;
  checkLimit('cells', lineEnds * names.filter(isWanted).length);

  const capacity = lineEnds + 1;
  const lines = new Int32Array(capacity);
  const slots = names.map((name, k) =>
    isWanted(name) ? new ColumnReader(name, k + 1, capacity) : undefined,
  );
  const readers = slots.filter((reader) => reader !== undefined);
  const body = new Body(text, layout, slots, lines);
  if (readers.length > 0) yield* body.read();
  for (const reader of readers) reader.close(body.rowCount);

  const usualMark = markOf(readers, layout);
  const columns = readers.map((reader) =>
    reader.finish(
      lines,
      options.decimal ?? reader.mark ?? usualMark,
      layout.delimiter,
      options.dates,
    ),
  );
  const remarks = [...layout.remarks];
  if (isLegacy && names.some((name) => /\P{ASCII}/u.test(name))) {
    remarks.push(
      `The table is not in Unicode, and was read as ${LEGACY_ENCODING}. If its names look wrong, use --encoding (the option encoding).`,
    );
  }

  const unread: Float64Array = new Float64Array(0);
  setSource(unread, { position: 0, lines, faults: new Map(), remarks });
  const table = new Map(names.map((name) => [name, unread]));
  const dates = columns.filter(({ kind }) => kind === 'date').map(({ values }) => values);
  const timeScale = timeScaleOf(dates, options.timeUnit);
  const clockScale = { origin: 0, unit: options.timeUnit ?? 'seconds' };
  readers.forEach(({ name, position, faults, isBlank }, k) => {
    const { values, kind }: ReadColumn = columns[k];
    const isDate = kind === 'date' && Number.isFinite(timeScale.origin);
    const cells = kind === 'number' ? values : toElapsed(values, isDate ? timeScale : clockScale);
    const unit = isDate
      ? describeTimeScale(timeScale)
      : kind === 'clock'
        ? `${clockScale.unit} since 00:00:00`
        : layout.units[position - 1] || undefined;
    setSource(cells, {
      position,
      lines,
      faults,
      unit,
      timeScale: isDate ? timeScale : undefined,
      remarks,
    });
    // A delimiter at the end of each line makes a column with neither a name nor cells.
    if (isBlank && !layout.names[position - 1]) table.delete(name);
    else table.set(name, cells);
  });
  return Object.fromEntries(table);
}

/** The decimal mark of the table as a whole, if its cells agree on one. */
function markOf(readers: readonly ColumnReader[], { sample }: Layout): Mark | undefined {
  const marks = new Set(readers.map(({ mark }) => mark));
  for (const cell of sample.flatMap(({ cells }) => cells)) {
    const spelling = readNumber(cell)?.spelling;
    if (spelling === Spelling.Point) marks.add('.');
    if (spelling === Spelling.Comma) marks.add(',');
  }
  marks.delete(undefined);
  return marks.size === 1 ? [...marks][0] : undefined;
}
