// Writes dist/: the Node build with the command, the browser build, and the type declarations.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { bundleForBrowser, bundleForNode, root } from './bundle.js';

const dist = join(root, 'dist');
rmSync(dist, { recursive: true, force: true });
await Promise.all([bundleForNode(dist), bundleForBrowser(join(dist, 'browser'))]);

if (!process.argv.includes('--no-types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], {
    cwd: root,
    stdio: 'inherit',
  });
}
