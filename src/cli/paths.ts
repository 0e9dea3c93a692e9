import { accessSync, closeSync, constants, existsSync, lstatSync, openSync } from 'node:fs';
import { rmSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { NL_ENDING } from './calls.js';
import { UsageError, withFile } from './failure.js';

/** A model's file, and for a `.nl` file the two files of names that belong to it. */
export function withNameFiles(path: string): string[] {
  if (!NL_ENDING.test(path)) return [path];
  return [path, path.replace(NL_ENDING, '.row'), path.replace(NL_ENDING, '.col')];
}

export function checkInput(path: string): void {
  if (withFile('read', path, () => statSync(path)).isDirectory()) {
    throw new UsageError(`Cannot read ${path}: it is a folder.`);
  }
}

/** Refuses, before any long work, what could not be written or would destroy the input. */
export function checkOutputs(
  input: string | undefined,
  given: readonly (string | undefined)[],
): void {
  if (input !== undefined) checkInput(input);
  const outputs = given.filter((path) => path !== undefined);
  outputs.forEach((path, index) => {
    withFile('write', path, () => checkWritable(path));
    if (input && withNameFiles(input).some((other) => isSameFile(path, other))) {
      throw new UsageError(`Writing ${path} would overwrite the input. Choose another name.`);
    }
    if (outputs.slice(0, index).some((other) => isSameFile(path, other))) {
      throw new UsageError(`${path} is named for two outputs. Give each its own file.`);
    }
  });
}

function checkWritable(path: string): void {
  if (path === '') throw new UsageError('The name of an output file is empty.');
  if (!lstatSync(path, { throwIfNoEntry: false })) {
    // Only trying tells: permissions say nothing of read-only mounts or of overlong names.
    closeSync(openSync(path, 'wx'));
    rmSync(path);
  } else if (statSync(path).isDirectory()) {
    throw new UsageError(`Cannot write ${path}: it is a folder.`);
  } else {
    accessSync(path, constants.W_OK);
  }
}

/** Sees through links, and through case where the file system ignores it. */
function isSameFile(first: string, second: string): boolean {
  if (!existsSync(first) || !existsSync(second)) return resolve(first) === resolve(second);
  const [a, b] = [first, second].map((path) => statSync(path, { bigint: true }));
  return a.isFile() && a.dev === b.dev && a.ino === b.ino;
}
