/** A Markdown table. The first `textColumns` are aligned left, and the others right. */
export function table(
  heading: readonly string[],
  rows: readonly (readonly string[])[],
  textColumns: number = 1,
): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const rule = heading.map((_, column) => (column < textColumns ? '---' : '--:'));
  return [heading, rule, ...rows].map(line).join('\n');
}

/** A file's name as Markdown that shows just that name. */
export function plain(name: string): string {
  return name.replace(/[\\`*_[\]<>|&~]/g, '\\$&').replace(/\s/g, ' ');
}

export function digits(value: number | undefined, count: number = 3): string {
  if (value === undefined || !Number.isFinite(value)) return '–';
  return value.toLocaleString('en-US', {
    minimumSignificantDigits: count,
    maximumSignificantDigits: count,
  });
}

export function whole(value: number | undefined): string {
  return value?.toLocaleString('en-US', { maximumFractionDigits: 0 }) ?? '–';
}
