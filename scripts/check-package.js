// Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it there.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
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
    import { fit, Model, SharpoptError } from 'sharpopt';
    import { readNl, readNlFile, writeNl } from 'sharpopt/nl';
    import { readTable } from 'sharpopt/table';
    import { assertSolution } from 'sharpopt/testing';
    assert.equal(fit('y = a * x', { data: readTable('1;2\\n2;4') }).values.a.toFixed(6), '2.000000');
    const model = readNl(writeNl(readNlFile('model.nl')));
    assert.ok(model instanceof Model);
    assert.throws(() => readNl('nonsense'), SharpoptError);
    assertSolution(model.solve(), { objective: 8 });
    assert.throws(() => assertSolution(model.solve(), { objective: 9 }), SharpoptError);`,
  'linear.js': `
    import { Model } from 'sharpopt';
    const model = new Model();
    const [x, y] = model.vars('x', 2, { integer: true, lower: 0 });
    export default model.maximize(x.mul(5).add(y.mul(4))).lessEqual(x.mul(6).add(y.mul(4)), 25).lessEqual(x.add(y.mul(2)), 6);`,
  'engine.cjs': `
    const model = require('sharpopt/nl').readNlFile('linear.nl');
    require('sharpopt/highs').highs().then((engine) => console.log(model.solve({ engine }).message));`,
  'use.cts': `
    import { Model } from 'sharpopt';
    console.log(new Model().var('x').name);`,
  'use.cjs': `
    const assert = require('node:assert/strict');
    const { Model } = require('sharpopt');
    const model = require('sharpopt/nl').readNlFile('model.nl');
    assert.ok(model instanceof Model);
    require('sharpopt/testing').assertSolution(model.solve(), { objective: 8 });
    assert.throws(() => require('sharpopt/table').readTable(''), require('sharpopt').SharpoptError);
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
  await check(`${label}: the four entries import, and share their classes`, () => {
    sharpopt('convert', 'model.ts');
    assert.equal(run(folder, process.execPath, 'use.js'), '');
  });
  await check(`${label}: they can be required, also where Node cannot require ES modules`, () => {
    const older = process.features.require_module ? ['--no-experimental-require-module'] : [];
    for (const flags of [[], older]) run(folder, process.execPath, ...flags, 'use.cjs');
  });
  await check(`${label}: tsx runs a CommonJS file that imports it`, () => {
    assert.equal(run(folder, join(root, 'node_modules/.bin/tsx'), 'use.cts'), 'x\n');
  });
  const installed = join(folder, 'node_modules/sharpopt');
  await check(`${label}: sharpopt fit, on the table that it ships`, () => {
    const table = join(installed, 'models/decay.csv');
    const found = JSON.parse(sharpopt('fit', table, 'counts = a * exp(-t / tau) + b', '--json'));
    assert.ok(Math.abs(found.values.tau - 4e-9) < 3 * found.standardErrors.tau);
  });
  await check(`${label}: the manual links only to files that it ships`, () =>
    checkLinks(installed),
  );
  return folder;
}

async function checkEngine(folder) {
  const command = join(folder, 'node_modules/.bin/sharpopt');
  const solve = () => run(folder, command, 'solve', 'linear.nl', '--engine', 'highs');
  await check('without highs, the command says how to install it', () => {
    run(folder, command, 'convert', 'linear.js');
    assert.throws(solve, /npm install highs/);
  });
  await check('with highs, the command and CommonJS use it', () => {
    run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', 'highs');
    assert.match(solve(), /The bound, 20.*, is HiGHS's/);
    const older = process.features.require_module ? ['--no-experimental-require-module'] : [];
    for (const flags of [[], older])
      assert.match(run(folder, process.execPath, ...flags, 'engine.cjs'), /is HiGHS's/);
  });
}

function checkLinks(installed) {
  const pages = readdirSync(installed, { recursive: true }).filter((name) => name.endsWith('.md'));
  const targets = pages.flatMap((page) =>
    [...readFileSync(join(installed, page), 'utf8').matchAll(/\]\(([\w./-]+)(?:#[^)]*)?\)/g)].map(
      ([, path]) => join(dirname(page), path),
    ),
  );
  assert.ok(targets.includes(join('models', 'decay.ts')));
  assert.deepEqual(
    targets.filter((path) => !existsSync(join(installed, path))),
    [],
  );
}

const tool = (name, ...args) => run(root, join(root, 'node_modules/.bin', name), ...args);

const source = snapshot();
const tarball = pack(source);
await check('publint', () => tool('publint', 'run', tarball, '--strict'));
// TypeScript's oldest resolution knows no `exports`, and so none of the subpaths.
await check('arethetypeswrong', () => tool('attw', tarball, '--profile', 'node16'));
const packed = await checkInstall('npm pack', tarball);
await checkTypes(packed);
await checkEngine(packed);
await checkInstall('git URL', `git+${pathToFileURL(source).href}`);
