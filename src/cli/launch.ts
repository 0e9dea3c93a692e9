#!/usr/bin/env node
// The command's entry. For a .nl file, loading code would take longer than most solves. So those run
// one CommonJS file from V8's cached bytecode, and Node's loader of ES modules never starts.
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { asksForVersion, isAmplCall, MODULE_ENDING, NL_ENDING } from './calls.js';

/** Of command.cjs, from the build. V8 itself compares only the length of a source. */
declare const COMMAND_HASH: string;

function runCached(): void {
  const filename = join(__dirname, 'command.cjs');
  const cache = join(__dirname, `command-${COMMAND_HASH}-${process.versions.v8}.cache`);
  const cachedData = ignoringFailure(() => readFileSync(cache));
  const script = new Script(`(function (require) {${readFileSync(filename, 'latin1')}\n})`, {
    filename,
    cachedData,
  });
  if (!cachedData || script.cachedDataRejected) {
    // After a solve, the bytecode holds all the functions that one needs.
    process.once(
      'exit',
      (code) => code === 0 && !asksForVersion(args) && save(cache, () => script.createCachedData()),
    );
  }
  script.runInThisContext()(require);
}

/** Renaming is atomic, so that another process never reads half a file. A read-only install goes without. */
function save(path: string, contents: () => Buffer): void {
  const draft = `${path}.${process.pid}`;
  ignoringFailure(() => {
    writeFileSync(draft, '');
    writeFileSync(draft, contents());
    renameSync(draft, path);
  });
  ignoringFailure(() => rmSync(draft, { force: true }));
}

function ignoringFailure<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const args = process.argv.slice(2);
const isAboutFile =
  asksForVersion(args) ||
  isAmplCall(args) ||
  (args[0] !== 'fit' && args.some((arg) => NL_ENDING.test(arg)));
// The one file leaves out reports, engines, and modules, which must share their classes with the library.
if (isAboutFile && !args.some((arg) => MODULE_ENDING.test(arg) || /^--(report|engine)/.test(arg)))
  runCached();
else void import('./main.js');
