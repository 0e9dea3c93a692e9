import { readdirSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { BenchError } from './bench.js';

/** The folder's files with that ending, by name. There is at least one. */
export function filesIn(folder: string, ending: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new BenchError(`${folder} is not a folder.`);
  }
  const names = readdirSync(folder).filter((name) => name.endsWith(ending));
  if (names.length === 0) throw new BenchError(`${folder} holds no ${ending} file.`);
  return names.sort().map((name) => resolve(folder, name));
}
