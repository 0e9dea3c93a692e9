import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { root } from '../../scripts/bundle.js';

/** Lints a.ts, which imports b.ts, under the project's own rules. */
function lint(b: string): { status: number | null; stdout: string } {
  const cwd = mkdtempSync(join(tmpdir(), 'sharpopt-cycles-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  mkdirSync(join(cwd, 'src'));
  writeFileSync(join(cwd, 'src/a.ts'), "import { B } from './b.js';\nexport class A extends B {}");
  writeFileSync(join(cwd, 'src/b.ts'), b);
  const bin = join(root, 'node_modules/.bin/depcruise');
  const args = [bin, 'src', '--config', join(root, '.dependency-cruiser.js')];
  return spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
}

test('imports that run one way pass', () => {
  expect(lint('export class B {}').status).toBe(0);
});

test.each([
  ["import { A } from './a.js';\nexport class B { a = new A() }", 'no-circular'],
  ["import type { A } from './a.js';\nexport class B { a?: A }", 'no-circular'],
  ["export class B { a?: import('./a.js').A }", 'no-circular'],
  ["import type { A } from './absent.js';\nexport class B { a?: A }", 'not-resolved'],
])('%j fails as %s', (b, rule) => {
  const { status, stdout } = lint(b);
  expect(stdout).toContain(rule);
  expect(status).toBe(1);
});
