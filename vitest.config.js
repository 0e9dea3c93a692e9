import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^sharpopt$/, replacement: source('index.ts') },
      { find: /^sharpopt\/(\w+)$/, replacement: source('$1/index.ts') },
    ],
  },
  test: { include: ['test/**/*.test.ts', 'models/**/*.test.ts'], testTimeout: 60_000 },
});
