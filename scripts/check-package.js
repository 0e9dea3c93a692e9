// Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it there.
import assert from 'node:assert/strict';
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from './bundle.js';
import { check, run, temporaryFolder, writeFiles } from './checks/harness.js';
import { checkTypes } from './checks/types.js';

const CONSUMER = {
  'package.json': '{ "type": "module", "private": true }',
  'model.ts': `
    import { expr, Model, type Variable } from 'sharpopt';
    const model: Model = new Model();
    const [x, y]: Variable[] = model.vars('x', 2, { start: 1 });
    export default model.minimize(expr\`\${x}^2 + \${y}^2\`).equal(x.add(y), 4);`,
  'use.js': `
    import assert from 'node:assert/strict';
    import { Model, SharpoptError } from 'sharpopt';
    import { readNl, readNlFile, writeNl } from 'sharpopt/nl';
    import { assertSolution } from 'sharpopt/testing';
    const model = readNl(writeNl(readNlFile('model.nl')));
    assert.ok(model instanceof Model);
    assert.throws(() => readNl('nonsense'), SharpoptError);
    assertSolution(model.solve(), { objective: 8 });
    assert.throws(() => assertSolution(model.solve(), { objective: 9 }), SharpoptError);`,
  'use.cjs': `
    const assert = require('node:assert/strict');
    const { Model } = require('sharpopt');
    const model = require('sharpopt/nl').readNlFile('model.nl');
    assert.ok(model instanceof Model);
    require('sharpopt/testing').assertSolution(model.solve(), { objective: 8 });
    if (process.features.require_module) {
      import('sharpopt').then((imported) => assert.equal(imported.Model, Model));
    }`,
};

/** A repository of the working tree, so that packing never touches the checkout's own dist/. */
function snapshot() {
  const folder = temporaryFolder();
  const files = run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0').filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(folder, file));
  }
  const settings = ['user.name=check', 'user.email=check@localhost', 'commit.gpgsign=false'];
  run(folder, 'git', 'init', '--quiet');
  run(folder, 'git', 'add', '--all');
  run(folder, 'git', ...settings.flatMap((setting) => ['-c', setting]), 'commit', '-qm', 'Check');
  return folder;
}

function pack(source) {
  const destination = temporaryFolder();
  symlinkSync(join(root, 'node_modules'), join(source, 'node_modules'));
  const printed = run(source, 'npm', 'pack', '--silent', '--pack-destination', destination);
  return join(destination, printed.trim().split('\n').at(-1));
}

async function checkInstall(label, specifier) {
  const folder = temporaryFolder();
  const sharpopt = (...args) => run(folder, join(folder, 'node_modules/.bin/sharpopt'), ...args);
  writeFiles(folder, CONSUMER);
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', specifier);
  await check(`${label}: sharpopt solve model.ts`, () => {
    const result = JSON.parse(sharpopt('solve', 'model.ts', '--json', '--report', 'report.html'));
    assert.equal(result.status, 'optimal');
    assert.ok(Math.abs(result.objective - 8) < 1e-6);
    assert.ok(existsSync(join(folder, 'report.html')));
  });
  await check(`${label}: the three entries import, and share their classes`, () => {
    sharpopt('convert', 'model.ts');
    assert.equal(run(folder, process.execPath, 'use.js'), '');
  });
  await check(`${label}: they can be required, also where Node cannot require ES modules`, () => {
    const older = process.features.require_module ? ['--no-experimental-require-module'] : [];
    for (const flags of [[], older]) run(folder, process.execPath, ...flags, 'use.cjs');
  });
  return folder;
}

const tool = (name, ...args) => run(root, join(root, 'node_modules/.bin', name), ...args);

const source = snapshot();
const tarball = pack(source);
await check('publint', () => tool('publint', 'run', tarball, '--strict'));
// TypeScript's oldest resolution knows no `exports`, and so none of the subpaths.
await check('arethetypeswrong', () => tool('attw', tarball, '--profile', 'node16'));
await checkTypes(await checkInstall('npm pack', tarball));
await checkInstall('git URL', `git+${pathToFileURL(source).href}`);
