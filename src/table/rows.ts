import Papa from 'papaparse';

/** As a delimiter, it stands for any run of spaces and tabs. */
export const ALIGNED = ' ';

export interface Row {
  /** Trimmed. A row that is empty has none. */
  readonly cells: readonly string[];
  /** Counted from 1. */
  readonly line: number;
  /** If so, the cells are those after its mark. */
  readonly isComment: boolean;
}

export interface Rows {
  readonly rows: Row[];
  /** The line of a quote that is not closed, or that is followed by more of its cell. */
  readonly badQuote: number | undefined;
}

/** More lines with stray quotes than this are no titles, but a sign of the wrong delimiter. */
const MOST_TITLES = 5;
/** A spreadsheet's errors, such as #N/A and #DIV/0!, are cells. Backticks fence a table in a chat. */
const COMMENT = /^(?:#(?!N\/A|[A-Z/0]+[!?]|#{3,}$)#*|%+|\/\/|```)\s*/;
/** A word or a quoted cell. A time stays with its date, and a unit in brackets with its name. */
const ALIGNED_CELL =
  /"[^"]*"|\d+[-/.]\d+[-/.]\d+ \d\d?:\S+(?: [AP]M\b)?|\p{L}[^ \t]* [([][^)\]]*[)\]]|[^ \t]+/gu;

/** Splits whole lines into cells. `width` helps aligned columns whose cells hold single spaces. */
export function splitRows(text: string, line: number, delimiter: string, width?: number): Rows {
  const lines = text.endsWith('\n') ? text.slice(0, -1) : text;
  const { data, errors } =
    delimiter === ALIGNED
      ? { data: lines.split('\n').map((one) => splitAligned(one, width)), errors: [] }
      : Papa.parse<string[]>(lines, { delimiter, newline: '\n' });
  const hasQuotes = lines.includes('"');
  const rows = data.map((raw): Row => {
    const cells = raw.map((cell) =>
      (hasQuotes ? cell.trim().replace(/^"(.*)"$/, '$1') : cell).trim(),
    );
    const isComment = COMMENT.test(cells[0] ?? '');
    if (isComment) cells[0] = cells[0].replace(COMMENT, '');
    if (isComment && delimiter === ALIGNED && cells[0] === '') cells.shift();
    const row = { cells: cells.some(Boolean) ? cells : [], line: line++, isComment };
    if (hasQuotes) for (const cell of raw) line += countLineEnds(cell);
    return row;
  });
  // A note may begin with a quoted word. That is harmless unless it swallows lines.
  const fault = errors.find(
    ({ code, row = 0 }) =>
      code === 'MissingQuotes' || data[row].some((cell) => cell.includes('\n')),
  );
  return { rows, badQuote: fault && rows[fault.row ?? 0].line };
}

/** The first lines of a file. Quotes that would swallow the lines below them are taken for part of a title. */
export function splitHead(head: string, delimiter: string, width?: number): Row[] {
  const lines = head.split('\n');
  for (let mended = 0; ; mended++) {
    const { rows, badQuote } = splitRows(lines.join('\n'), 1, delimiter, width);
    if (badQuote === undefined || mended === MOST_TITLES) return rows;
    lines[badQuote - 1] = lines[badQuote - 1].replaceAll('"', '');
  }
}

function splitAligned(line: string, width: number | undefined): string[] {
  const content = line.replace(/(?<=\d)\s+#(?!N\/A).*/, '').trim();
  const words = content.match(ALIGNED_CELL) ?? [];
  if (width === undefined || words.length <= width) return words;
  const phrases = content.split(/\s{2,}|\t/);
  return phrases.length === width ? phrases : words;
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Just past the end of the line that holds this place. */
export function endOfLine(text: string, place: number): number {
  return text.indexOf('\n', place) + 1 || text.length;
}
