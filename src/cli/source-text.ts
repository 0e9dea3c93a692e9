import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { decode } from '../nl/read/decode.js';
import { describeError } from './failure.js';
import { printError } from './output.js';

/** A user's file as text, from UTF-8 or UTF-16. A legacy code page cannot be told, so it warns. */
export async function readSourceText(path: string): Promise<string> {
  const bytes = decode(await readFile(path));
  const text = new TextDecoder().decode(bytes);
  if (!isUtf8(bytes)) {
    const line = text.slice(0, text.indexOf('\uFFFD')).split('\n').length;
    const warning = `${path}:${line}: A character here is not UTF-8, and is misread. Save the file as UTF-8.`;
    printError(`sharpopt: warning: ${describeError(warning)}`);
  }
  return text;
}
