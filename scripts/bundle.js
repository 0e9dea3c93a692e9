import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { tfjsPlugin } from './tfjs-plugin.js';

export const root = fileURLToPath(new URL('..', import.meta.url));

const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

const LIBRARY = { index: 'src/index.ts', testing: 'src/testing/index.ts' };

/** Splitting gives all entries one copy of each class, and external tfjs is the host's own copy. */
const SHARED = {
  absWorkingDir: root,
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  chunkNames: 'chunks/[name]-[hash]',
  external: Object.keys(dependencies),
  plugins: [tfjsPlugin],
  logLevel: 'warning',
};

export function bundleForNode(outdir) {
  const entryPoints = { ...LIBRARY, nl: 'src/nl/index.ts', cli: 'src/cli/main.ts' };
  return build({ ...SHARED, platform: 'node', entryPoints, outdir });
}

export function bundleForBrowser(outdir) {
  const entryPoints = { ...LIBRARY, nl: 'src/nl/browser.ts' };
  return build({ ...SHARED, platform: 'browser', entryPoints, outdir });
}
