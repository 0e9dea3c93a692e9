/** As many digits as the default tolerance vouches for. */
const DIGITS = 8;
/** Numbers outside this range are easier to read with an exponent than by counting zeros. */
const SMALLEST_PLAIN = 1e-4;
const LARGEST_PLAIN = 1e12;

export function formatNumber(value: number): string {
  const rounded = Number(value.toPrecision(DIGITS));
  const size = Math.abs(rounded);
  const isPlain = size === 0 || (size >= SMALLEST_PLAIN && size < LARGEST_PLAIN);
  return isPlain ? String(rounded) : rounded.toExponential();
}

/** Left-aligned columns. Control characters are escaped, so that a name cannot steer a terminal. */
export function formatTable(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(escapeControls));
  const widths: number[] = [];
  for (const row of cells) {
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  }
  const pad = (cell: string, column: number): string => cell.padEnd(widths[column]);
  return cells.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

function escapeControls(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
