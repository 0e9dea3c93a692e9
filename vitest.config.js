import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { withLoopCalls } from './scripts/loops/plugin.js';
import { readTfjsModule, TFJS_MODULE } from './scripts/tfjs-plugin.js';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  plugins: [
    {
      name: 'tfjs-modules',
      load: (id) => (TFJS_MODULE.test(id) ? { code: readTfjsModule(id), map: null } : undefined),
    },
    { name: 'wasm-loops', load: withLoopCalls },
  ],
  resolve: {
    alias: [
      { find: /^sharpopt$/, replacement: source('index.ts') },
      { find: /^sharpopt\/(\w+)$/, replacement: source('$1/index.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts', 'models/**/*.test.ts'],
    testTimeout: 60_000,
    server: { deps: { inline: [TFJS_MODULE] } },
  },
});
