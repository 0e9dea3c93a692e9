import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { checkLimit } from './limits.js';
import type { TableOptions } from './options.js';
import { readTable, type TableColumns } from './read.js';

/** Reads the table in a file, as `readTable` does. */
export async function readTableFile(
  path: string | { readonly href: string },
  options: TableOptions = {},
): Promise<TableColumns> {
  return readTable(await readFileBytes(path), options);
}

/** @internal */
export async function readFileBytes(path: string | { readonly href: string }): Promise<Uint8Array> {
  const place = typeof path === 'string' ? path : new URL(path.href);
  const stats = await stat(place);
  checkLimit('bytes', stats.size);
  return stats.isFile() ? readFile(place) : readStreamBytes(createReadStream(place));
}

/** @internal A pipe tells no size beforehand, so the limit is checked as it is read. */
export async function readStreamBytes(stream: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of stream) {
    checkLimit('bytes', (length += chunk.length));
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
