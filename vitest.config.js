import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { GRADIENT_RULE, usePublicImports } from './scripts/tfjs-plugin.js';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  plugins: [
    {
      name: 'tfjs-gradient-rules',
      transform: (code, id) =>
        GRADIENT_RULE.test(id) ? { code: usePublicImports(code), map: null } : undefined,
    },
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
    server: { deps: { inline: [GRADIENT_RULE] } },
  },
});
