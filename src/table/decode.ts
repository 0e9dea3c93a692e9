import { asBytes, wideEncoding } from '../encoding.js';
import { TableError } from './error.js';
import { checkLimit } from './limits.js';

/** The contents of a file. */
export type TableData = string | Uint8Array | ArrayBuffer;

/** The commonest legacy code page. Digits and separators are the same in the others. */
export const LEGACY_ENCODING = 'windows-1252';
/** Only the names depend on the encoding, and they lie within this many characters. */
const NAMES_LENGTH = 200_000;
/** Other kinds of file show within this many characters. */
const SIGNATURE_LENGTH = 1024;

const SAVE_AS_CSV = 'Open it in a spreadsheet program, and save the sheet as CSV.';
const OTHER_KINDS: readonly (readonly [RegExp, string])[] = [
  [/^PK\p{Cc}{2}/u, `a workbook (.xlsx or .ods) or a zip archive. ${SAVE_AS_CSV}`],
  [/^ÐÏ\p{Cc}/u, `a workbook (.xls). ${SAVE_AS_CSV}`],
  [/^\s*<(\?xml|!doctype|html|table)/i, `XML or HTML. ${SAVE_AS_CSV}`],
  [/^\s*(\[\s*[[{]|\{\s*")/, 'JSON. Parse it in a module, and pass that to fit as its data.'],
  [/\0/, 'compressed or binary. Unpack it, or export it as CSV.'],
];

export interface Decoded {
  /** With no byte-order mark, and with each line ended by a line feed alone. */
  readonly text: string;
  /** Whether the encoding is a guess. */
  readonly isLegacy: boolean;
}

export function decode(data: TableData, encoding: string | undefined): Decoded {
  const { text, isLegacy } = toText(data, encoding);
  const start = text.slice(0, SIGNATURE_LENGTH);
  const kind = OTHER_KINDS.find(([signature]) => signature.test(start));
  if (kind) throw new TableError(`This is not a table in text, but ${kind[1]}`);
  const lines = text.includes('\r') ? text.replaceAll('\r\n', '\n').replaceAll('\r', '\n') : text;
  return { text: lines.startsWith('\uFEFF') ? lines.slice(1) : lines, isLegacy };
}

function toText(data: TableData, encoding: string | undefined): Decoded {
  if (typeof data === 'string') {
    checkLimit('bytes', data.length);
    return { text: data, isLegacy: false };
  }
  const bytes = asBytes(data);
  if (!bytes) {
    throw new TableError(
      "Expected a table's contents as a string, a Uint8Array or an ArrayBuffer.",
    );
  }
  checkLimit('bytes', bytes.length);
  const known = encoding ?? wideEncoding(bytes);
  const text = new TextDecoder(known).decode(bytes);
  // One stray byte does not make UTF-8 a legacy code page.
  const foreign: string[] = text.slice(0, NAMES_LENGTH).match(/\P{ASCII}/gu) ?? [];
  const broken = foreign.filter((character) => character === '\uFFFD').length;
  const isLegacy = !known && 2 * broken > foreign.length;
  return { text: isLegacy ? new TextDecoder(LEGACY_ENCODING).decode(bytes) : text, isLegacy };
}
