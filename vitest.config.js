import { readdirSync, readFileSync } from 'node:fs';
import { normalize } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { withLoopCalls } from './scripts/loops/plugin.js';
import { readTfjsModule, TFJS_MODULE } from './scripts/tfjs-plugin.js';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

/**
 * Test files share their modules, so that each worker loads and optimises the library once. A file that
 * replaces modules or globals, or uses the global tfjs, gets a process of its own. So does one that says
 * `// @isolated`.
 */
const NEEDS_ISOLATION = /vi\.(mock|doMock|resetModules|stubGlobal)\(|'@tensorflow\/|\/\/ @isolated/;

const files = ['test', 'models'].flatMap((folder) =>
  readdirSync(new URL(folder, import.meta.url), { recursive: true })
    .filter((name) => name.endsWith('.test.ts'))
    .map((name) => `${folder}/${name.replaceAll('\\', '/')}`),
);
const isolated = files.filter((file) =>
  NEEDS_ISOLATION.test(readFileSync(new URL(file, import.meta.url), 'utf8')),
);

/**
 * Vitest reads an imported name through a getter at each use, which V8 does not optimise. No file of src/
 * is in a circle of imports or exports a variable, so each can read its imports once. No line moves.
 */
function readImportsOnce(code, id) {
  if (!normalize(id).startsWith(source(''))) return undefined;
  let count = 0;
  const rewritten = code.replace(/^import (\{[^}]*\}) from (["']\..*["']);/gm, (_, names, path) => {
    const module = `$module${count++}`;
    return `import * as ${module} from ${path}; const ${names.replaceAll(' as ', ': ')} = ${module};`;
  });
  return { code: rewritten, map: null };
}

const project = (test) => ({
  plugins: [
    {
      name: 'tfjs-modules',
      load: (id) => (TFJS_MODULE.test(id) ? { code: readTfjsModule(id), map: null } : undefined),
    },
    { name: 'wasm-loops', load: withLoopCalls },
    { name: 'imports-once', transform: readImportsOnce },
  ],
  resolve: {
    alias: [
      { find: /^sharpopt$/, replacement: source('index.ts') },
      { find: /^sharpopt\/(\w+)$/, replacement: source('$1/index.ts') },
    ],
  },
  test: { testTimeout: 60_000, server: { deps: { inline: [TFJS_MODULE] } }, ...test },
});

export default defineConfig({
  test: {
    projects: [
      project({ name: 'isolated', include: isolated }),
      project({
        name: 'shared',
        include: ['{test,models}/**/*.test.ts'],
        exclude: isolated,
        isolate: false,
      }),
    ],
    globalSetup: 'test/scratch.ts',
    // By default one core is left to the main process, which has little to do.
    maxWorkers: '100%',
  },
});
