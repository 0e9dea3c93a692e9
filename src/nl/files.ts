import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import type { Model } from '../solve/model.js';
import { exportNl, writeSol, type SolResult } from './browser.js';
import { checkFileSize } from './limits.js';
import { FileModel, type Reading } from './read/file-model.js';

/** Reads a `.nl` file, with the names in the `.row` and `.col` files beside it if there are any. */
export function readNlFile(path: string): Model {
  return readFileModel(path, {});
}

/** @internal */
export function readFileModel(path: string, reading: Reading): FileModel {
  const data = readBytes(path);
  const [row, col] = namePaths(path).map((file) =>
    existsSync(file) ? readBytes(file) : undefined,
  );
  return new FileModel(data, { row, col }, reading);
}

/** Writes a `.nl` file, and its `.row` and `.col` files beside it. */
export function writeNlFile(path: string, model: Model): void {
  const { nl, row, col } = exportNl(model);
  const [rowPath, colPath] = namePaths(path);
  writeFileSync(path, nl);
  writeFileSync(rowPath, row);
  writeFileSync(colPath, col);
}

/** Writes what `writeSol` gives to a file. */
export function writeSolFile(path: string, model: Model, result: SolResult): void {
  writeFileSync(path, writeSol(model, result));
}

function readBytes(path: string): Uint8Array {
  checkFileSize(statSync(path).size);
  return readFileSync(path);
}

function namePaths(path: string): string[] {
  const stub = path.replace(/\.nl$/i, '');
  return [`${stub}.row`, `${stub}.col`];
}
