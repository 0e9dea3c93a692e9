import { ModelError } from '../../errors.js';

/** Characters shown on each side of the fault. */
const CONTEXT_LENGTH: number = 30;

/** A fault at a known place in the text of `expr` or `parse`. */
export class FormulaError extends ModelError {
  override readonly name: string = 'FormulaError';
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1. In `expr`, each interpolation counts as the four characters `${…}`. */
  readonly column: number;

  /** @internal */
  constructor(cause: string, formula: string, offset: number) {
    const lines = formula.slice(0, offset).split('\n');
    const column = lines[lines.length - 1].length + 1;
    const place = formula.includes('\n') ? `line ${lines.length}, column` : 'column';
    super(`At ${place} ${column} of "${excerpt(formula, offset)}": ${cause}`);
    this.line = lines.length;
    this.column = column;
  }
}

/** One line, with an arrow before the fault. */
function excerpt(formula: string, offset: number): string {
  const start = Math.max(0, offset - CONTEXT_LENGTH);
  const end = offset + CONTEXT_LENGTH;
  const text = `${formula.slice(start, offset)}→${formula.slice(offset, end)}`;
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ');
  return `${start > 0 ? '…' : ''}${line}${end < formula.length ? '…' : ''}`;
}
