import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { tfjsPlugin } from './tfjs-plugin.js';

export const root = fileURLToPath(new URL('..', import.meta.url));

const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

const LIBRARY = { index: 'src/index.ts', testing: 'src/testing/index.ts', nl: 'src/nl/index.ts' };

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
  const entryPoints = { ...LIBRARY, cli: 'src/cli/main.ts' };
  return build({ ...SHARED, platform: 'node', entryPoints, outdir });
}

export function bundleForBrowser(outdir) {
  const entryPoints = { ...LIBRARY, nl: 'src/nl/browser.ts' };
  return build({ ...SHARED, platform: 'browser', entryPoints, outdir });
}

/**
 * For Node before 20.19 and 22.12, which cannot require() an ES module. esbuild splits only ES
 * modules, so the chunks are made first and then converted one by one.
 */
export async function bundleForCommonJs(outdir) {
  const settings = { platform: 'node', outdir, logLevel: 'warning' };
  const { metafile } = await build({
    ...SHARED,
    ...settings,
    entryPoints: LIBRARY,
    metafile: true,
  });
  const entryPoints = Object.keys(metafile.outputs).map((path) => resolve(root, path));
  await build({ ...settings, entryPoints, format: 'cjs', allowOverwrite: true });
  writeFileSync(join(outdir, 'package.json'), '{ "type": "commonjs" }\n');
}
