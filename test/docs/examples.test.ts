import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Model } from 'sharpopt';
import { afterAll, afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { root } from '../../scripts/bundle.js';
import { typeFaults } from './default-project.js';
import { examples } from './pages.js';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'sharpopt-docs-')));
symlinkSync(join(root, 'node_modules'), join(scratch, 'node_modules'), 'junction');
writeFileSync(join(scratch, 'package.json'), '{ "type": "module" }');
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const modules = examples.map(({ page, place, code }) => {
  const folder = join(scratch, place.replace(/\W/g, '-'));
  const file = join(folder, 'example.mts');
  mkdirSync(folder);
  writeFileSync(file, code);
  cpSync(join(root, 'models/decay.csv'), join(folder, 'decay.csv'));
  // An example whose first line names a file can be imported by the others on its page.
  for (const other of examples.filter((one) => one.page === page)) {
    const name = /^\/\/ (\w+\.ts)\n/.exec(other.code)?.[1];
    if (name) writeFileSync(join(folder, name), other.code);
  }
  const status = code.includes('// This is infeasible') ? 'infeasible' : 'optimal';
  return { status, place, folder, file, hasTests: /from 'vitest'/.test(code) };
});

for (const { place, folder, file, hasTests, status } of modules) {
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
    else test('runs', () => run(file, status));
  });
}

async function run(file: string, status: string) {
  const { default: exported } = await import(file);
  const model = typeof exported === 'function' ? await exported() : exported;
  if (exported === undefined) return;
  expect(model).toBeInstanceOf(Model);
  expect(model.solve().status).toBe(status);
}

test('the examples are found, and type-check in a default project', () => {
  expect(modules.length).toBeGreaterThan(0);
  expect(typeFaults(modules.map(({ file }) => file))).toEqual([]);
});
