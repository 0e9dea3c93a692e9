import { LimitError } from '../../errors.js';
import { MAX_FILE_BYTES } from '../limits.js';

/** Lines are joined in batches, as millions of small strings take many times their length. */
const BATCH = 4096;

/** Collects the text of a file. */
export class Lines {
  private text: string = '';
  private batch: string[] = [];

  add(line: string): void {
    if (this.batch.push(line) === BATCH) this.flush();
  }

  toString(): string {
    this.flush();
    return this.text;
  }

  private flush(): void {
    if (this.batch.length > 0) this.text += `${this.batch.join('\n')}\n`;
    this.batch = [];
    if (this.text.length > MAX_FILE_BYTES) {
      throw new LimitError(`The file would have more than ${MAX_FILE_BYTES} bytes, the limit.`);
    }
  }
}

/** Writes the characters that `pattern` matches as \uXXXX. */
export function escape(text: string, pattern: RegExp): string {
  return text.replace(
    pattern,
    (match) => `\\u${match.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
