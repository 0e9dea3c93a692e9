import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { loopsPlugin } from './loops/plugin.js';
import { tfjsPlugin } from './tfjs-plugin.js';

export const root = fileURLToPath(new URL('..', import.meta.url));

const { dependencies, peerDependencies, version } = JSON.parse(
  readFileSync(join(root, 'package.json'), 'utf8'),
);

/** What every bundle of the source needs. */
export const SOURCE_PLUGINS = [tfjsPlugin, loopsPlugin];

const LIBRARY = {
  index: 'src/index.ts',
  testing: 'src/testing/index.ts',
  nl: 'src/nl/index.ts',
  table: 'src/table/index.ts',
  highs: 'src/highs/index.ts',
};

/** Splitting gives all entries one copy of each class, and `sharpopt/testing` the program's own tfjs. */
const SHARED = {
  absWorkingDir: root,
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  chunkNames: 'chunks/[name]-[hash]',
  external: Object.keys({ ...dependencies, ...peerDependencies }),
  plugins: SOURCE_PLUGINS,
  define: { PACKAGE_VERSION: JSON.stringify(version) },
  logLevel: 'warning',
};

export async function bundleForNode(outdir) {
  const entryPoints = { ...LIBRARY, cli: 'src/cli/main.ts' };
  await Promise.all([
    build({ ...SHARED, platform: 'node', entryPoints, outdir }),
    bundleCommand(outdir),
  ]);
}

/** The launcher, and the one file that it runs for `.nl` files. */
async function bundleCommand(outdir) {
  const single = { ...SHARED, splitting: false, platform: 'node', format: 'cjs' };
  const outfile = join(outdir, 'command.cjs');
  await build({
    ...single,
    stdin: { contents: "import './src/cli/main.ts';", resolveDir: root },
    outfile,
    external: [
      './load-module.js',
      '../report/render.js',
      './commands/fit.js',
      './commands/paper.js',
    ],
    minify: !process.env.SHARPOPT_DEBUG,
    // The first use of `performance` loads all of perf_hooks.
    banner: { js: 'const performance = { now: () => 1000 * process.uptime() };' },
    plugins: [...SOURCE_PLUGINS, withoutSubprocesses],
  });
  const hash = createHash('sha256').update(readFileSync(outfile)).digest('hex').slice(0, 16);
  await build({
    ...single,
    entryPoints: ['src/cli/launch.ts'],
    outfile: join(outdir, 'cli.cjs'),
    define: { COMMAND_HASH: JSON.stringify(hash) },
    plugins: [mainInPlace],
  });
}

/** commander loads child_process, and with it much of Node, for subcommands that we do not have. */
const withoutSubprocesses = {
  name: 'without-subprocesses',
  setup(bundler) {
    // Requiring process reads each of its streams.
    bundler.onResolve({ filter: /^node:process$/ }, ({ path }) => ({ path, namespace: 'global' }));
    bundler.onLoad({ filter: /./, namespace: 'global' }, () => ({
      contents: 'module.exports = process;',
    }));
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path }) => ({
      path,
      namespace: 'unused',
    }));
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
  },
};

const mainInPlace = {
  name: 'main-in-place',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/main\.js$/ }, () => ({ path: './cli.js', external: true }));
  },
};

/** Gives these files of `src/` other contents. */
function replacing(contentsByFile) {
  return {
    name: 'replacing',
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const contents = contentsByFile[relative(join(root, 'src'), path).replaceAll(sep, '/')];
        return contents && { contents };
      });
    },
  };
}

/** The compiled loops would add a sixth to every page's download. Each runs as JavaScript instead. */
const WITHOUT_LOOPS = {
  'wasm/generated/loops.ts': `export const LOOPS_BASE64 = '${btoa('\0asm\x01\0\0\0')}';`,
};

const refusal = (name, what) => `
  import { OptionError } from '${join(root, 'src/errors.ts').replaceAll(sep, '/')}';
  export function ${name}() {
    throw new OptionError('The lite build of sharpopt has no ${what}. Bundle without the condition sharpopt-lite.');
  }`;

/** An option picks these while a synchronous solve runs, so no bundler can tell that a program does without. */
const WITHOUT_EXTRAS = {
  ...WITHOUT_LOOPS,
  'search/exact/global-solve.ts': refusal('solveGlobally', 'method exact'),
  'search/integer/integer-search.ts': refusal('searchIntegers', 'search over integer variables'),
  'search/choices/choice-search.ts': refusal('searchChoices', 'search over choices'),
  'search/linear/linear-search.ts': `${refusal('refuse', 'engines')}
  export function* searchLinear(solver, journal) {
    if (journal.settings.engine) refuse();
  }`,
  'model/trajectory.ts': `${refusal('Trajectory', 'trajectories')}
    export const checkSpan = () => {}, checkTimeless = () => {}, refuseTrajectories = () => {};`,
  'solve/trajectories.ts': refusal('solveTrajectories', 'trajectories'),
  'external/problem.ts': `${refusal('BoxedProblem', 'black boxes')}
    BoxedProblem.compileInSteps = BoxedProblem;`,
  'search/external/solver.ts': refusal('BoxSolver', 'black boxes'),
  // A small model gains nothing from the compiled factorisation, and the same source runs as JavaScript.
  'linalg/wasm-module.ts': 'export const instantiate = () => undefined;',
};

/** Writes `browser/` and `lite/`. */
export async function bundleForBrowser(dist) {
  const entryPoints = { ...LIBRARY, nl: 'src/nl/browser.ts', table: 'src/table/browser.ts' };
  for (const [folder, replaced] of [
    ['browser', WITHOUT_LOOPS],
    ['lite', WITHOUT_EXTRAS],
  ]) {
    await build({
      ...SHARED,
      platform: 'browser',
      entryPoints,
      outdir: join(dist, folder),
      plugins: [tfjsPlugin, replacing(replaced)],
    });
  }
}

/**
 * What require() loads where Node can require ES modules. Under loader hooks such as tsx's, a file's
 * own `require` is a stand-in that fails on a module with imports, so this asks for the real one.
 */
export function writeRequireEntries(outdir) {
  for (const name of Object.keys(LIBRARY)) {
    const source = `module.exports = require('node:module').createRequire(__filename)('./${name}.js');\n`;
    writeFileSync(join(outdir, `${name}.cjs`), source);
  }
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
