// Bundles the benchmarks from src/, as the package is bundled, and runs them.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { root, SOURCE_PLUGINS } from '../bundle.js';

const here = join(root, 'scripts/bench');
// Inside node_modules, so that the bundles find the packages they leave out.
const cache = join(root, 'node_modules/.cache/sharpopt-bench');
mkdirSync(cache, { recursive: true });
const scratch = mkdtempSync(join(cache, 'run-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** Puts a stopwatch between the solver and its factorisations. */
const timedAnalysis = {
  name: 'timed-analysis',
  setup(bundler) {
    const path = join(here, 'workers/timed-analysis.ts');
    bundler.onResolve({ filter: /linalg\/analyse\.js$/ }, ({ importer }) =>
      importer === path ? undefined : { path },
    );
  },
};

function bundle(entries, plugins = []) {
  return build({
    absWorkingDir: here,
    entryPoints: entries,
    entryNames: '[name]',
    outdir: scratch,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: 'es2022',
    plugins: [...SOURCE_PLUGINS, ...plugins],
    logLevel: 'warning',
  });
}

const WORKERS = ['boxes', 'dynamics', 'export', 'fit', 'fresh', 'repeat', 'variants', 'warm-start'];
const workers = WORKERS.map((name) => `workers/${name}.ts`);
await Promise.all([bundle(['main.ts', ...workers]), bundle(['workers/split.ts'], [timedAnalysis])]);
const { main } = await import(pathToFileURL(join(scratch, 'main.mjs')));
main({ root, cache, scratch });
