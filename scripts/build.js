// Writes dist/: the Node build with the command, the browser and CommonJS builds, and the types.
import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import {
  bundleForBrowser,
  bundleForCommonJs,
  bundleForNode,
  root,
  writeRequireEntries,
} from './bundle.js';
import { primeCache } from './prime-cache.js';

const dist = join(root, 'dist');
const types = join(dist, 'types');

/** For a program with neither the DOM's types nor Node's. With either, it merges and adds nothing. */
const ABORT_SIGNAL = 'declare global {\n    interface AbortSignal {}\n}\n';

const declarationsIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.d.ts'));

function writeTypes() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], {
    cwd: root,
    stdio: 'inherit',
  });
  // tsc passes over declarations that are written by hand.
  const source = join(root, 'src');
  for (const file of declarationsIn(source)) cpSync(join(source, file), join(types, file));
  for (const path of declarationsIn(types).map((file) => join(types, file))) {
    if (readFileSync(path, 'utf8').includes('AbortSignal')) appendFileSync(path, ABORT_SIGNAL);
  }
  cpSync(types, join(dist, 'cjs/types'), { recursive: true });
}

rmSync(dist, { recursive: true, force: true });
await Promise.all([
  bundleForNode(dist),
  bundleForBrowser(dist),
  bundleForCommonJs(join(dist, 'cjs')),
]);
writeRequireEntries(dist);
await primeCache(dist);
if (!process.argv.includes('--no-types')) writeTypes();
