import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Model } from 'sharpopt';
import { afterAll, afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { root } from '../../scripts/bundle.js';
import { typeFaults } from './default-project.js';
import { examples } from './pages.js';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'sharpopt-docs-')));
symlinkSync(join(root, 'node_modules'), join(scratch, 'node_modules'), 'junction');
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const modules = examples.map(({ place, code }) => {
  const folder = join(scratch, place.replace(/\W/g, '-'));
  const file = join(folder, 'example.mts');
  mkdirSync(folder);
  writeFileSync(file, code);
  return { place, folder, file, hasTests: /from 'vitest'/.test(code) };
});

for (const { place, folder, file, hasTests } of modules) {
  describe(place, async () => {
    beforeEach(() => {
      process.chdir(folder);
      vi.spyOn(console, 'log').mockImplementation(() => undefined);
    });
    afterEach(() => {
      process.chdir(root);
      vi.restoreAllMocks();
    });
    // An example's own tests must be declared while tests are being collected.
    if (hasTests) await import(file);
    else test('runs', () => run(file));
  });
}

async function run(file: string) {
  const { default: exported } = await import(file);
  const model = typeof exported === 'function' ? await exported() : exported;
  if (exported === undefined) return;
  expect(model).toBeInstanceOf(Model);
  expect(model.solve().status).toBe('optimal');
}

test('the examples are found, and type-check in a default project', () => {
  expect(modules.length).toBeGreaterThan(0);
  expect(typeFaults(modules.map(({ file }) => file))).toEqual([]);
});
