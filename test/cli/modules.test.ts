import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectRefusal, folderWith, moduleOf, sharpopt, SIMPLE, start } from './command.js';

const aimAt = (target: string) => `model.minimize(model.var().sub(${target}).pow(2))`;

test.each([
  ['a function', 'm.js', moduleOf(`export default () => ${aimAt('3')};`)],
  ['an async function', 'm.mts', moduleOf(`export default async () => ${aimAt('await 3')};`)],
  ['an ending in capitals', 'M.TS', moduleOf(`export default ${aimAt('3 as number')};`)],
  ['an ending in mixed case', 'm.Mjs', moduleOf(`export default ${aimAt('3')};`)],
  [
    'a timer left running',
    'm.ts',
    moduleOf(`setInterval(() => {}, 99); export default ${aimAt('3')};`),
  ],
  [
    'CommonJS',
    'm.cjs',
    `const { join } = require('node:path');
     module.exports = async () => {
       const model = new (await import('sharpopt')).Model();
       return ${aimAt(`join('a', 'b').length`)};
     };`,
  ],
])('loads %s', async (_, name, source) => {
  const { stdout } = await sharpopt(folderWith({ [name]: source }), 'solve', name, '--json');
  expect(JSON.parse(stdout).x[0]).toBeCloseTo(3, 6);
});

test('require gives the running copy, also where Node cannot require ES modules', async () => {
  const source = `const model = new (require('sharpopt').Model)(); module.exports = ${aimAt('3')};`;
  const canRequire = process.features.require_module;
  const env = canRequire ? { NODE_OPTIONS: '--no-experimental-require-module' } : {};
  const { stdout } = await start(folderWith({ 'm.cjs': source }), ['solve', 'm.cjs'], env).ended;
  expect(stdout).toMatch(/^_x0 +3$/m);
});

test.each<[string, (text: string) => Buffer]>([
  ['UTF-8 with a mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16 without a mark', (text) => Buffer.from(text, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
])('reads a model, and what it imports, in %s', async (_, encode) => {
  const folder = folderWith();
  const files = {
    'm.ts': moduleOf(`import { name } from './Name.TS'; import aim from './aim.JSON';
      export default model.minimize(model.var(name).sub(aim).pow(2));`),
    'Name.TS': `export const name: string = import.meta.url && 'größe';`,
    'aim.JSON': '3',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), encode(text));
  const { stdout, stderr } = await sharpopt(folder, 'solve', 'm.ts');
  expect(stderr).toBe('');
  expect(stdout).toMatch(/^größe +3$/m);
});

test('warns of a legacy code page, with the line', async () => {
  const folder = folderWith();
  writeFileSync(join(folder, 'm.ts'), `\n// größe\n${SIMPLE}`, 'latin1');
  const { code, stderr } = await sharpopt(folder, 'solve', 'm.ts');
  expect(stderr).toMatch(/^sharpopt: warning: .*m\.ts:2: .*Save the file as UTF-8\.\n$/);
  expect(code).toBe(0);
});

test("finds the user's files, data and packages from another folder, and leaves nothing", async () => {
  const folder = folderWith({
    'project/models/m.ts': moduleOf(`import { fromFile } from '../lib/data.js';
      import { hundreds } from 'modern';
      import legacy from 'legacy';
      import json from './units.json';
      import { readNl, writeNl } from 'sharpopt/nl';
      export default readNl(writeNl(${aimAt('legacy.thousands + hundreds + fromFile + json.units')}));`),
    'project/models/units.json': '{ "units": 4 }',
    'project/lib/data.ts': `import { readFileSync } from 'node:fs';
      export const fromFile: number = +readFileSync(new URL('tens.txt', import.meta.url), 'utf8');`,
    'project/lib/tens.txt': '30',
    'project/node_modules/modern/package.json':
      '{ "type": "module", "exports": { "import": "./i.js" } }',
    'project/node_modules/modern/i.js': 'export const hundreds = 200;',
    'project/node_modules/legacy/index.js': `exports.thousands = require('./n.json');`,
    'project/node_modules/legacy/n.json': '1000',
    'project/node_modules/sharpopt/index.js': `throw new Error('not the running copy');`,
  });
  const before = readdirSync(folder, { recursive: true });
  const { stdout, stderr } = await sharpopt(folder, 'solve', 'project/models/m.ts', '--json');
  expect(stderr).toBe('');
  expect(JSON.parse(stdout).x[0]).toBeCloseTo(1234, 4);
  expect(readdirSync(folder, { recursive: true })).toEqual(before);
});

test("a model's own output stays out of the JSON", async () => {
  const folder = folderWith({ 'm.ts': `console.log('a'); process.stdout.write('b');${SIMPLE}` });
  const { stdout, stderr } = await sharpopt(folder, 'solve', 'm.ts', '--json');
  expect([JSON.parse(stdout).status, stderr]).toEqual(['optimal', 'a\nb']);
});

test.each([
  ['const = 1;', /m\.ts:3:7: Expected/],
  ['import.meta.url; const = 1;', /m\.ts:3:24: Expected/],
  ["import './absent.js';", /m\.ts:3:8: Could not resolve/],
  ["model.var('x', { lower: 2, upper: 1 });", /m\.ts:3:7: .*"x"/],
  ["console.assert(import.meta.url);\nmodel.var('x', { start: NaN });", /m\.ts:4:7: .*"x"/],
  ["export default () => { throw new RangeError('two\\nlines'); };", /RangeError: two lines/],
  ["throw 'text';", /m\.ts: text/],
  ["import { absent } from 'sharpopt'; absent();", /absent/],
  ['export { model };', /default export .* gives nothing/],
  ['export default model.solve();', /gives an instance of Result/],
  ['await new Promise(() => {});', /never settles/],
  ["setTimeout(() => { throw new Error('late'); }); await new Promise(() => {});", /late/],
])('refuses %s in one line', (body, cause) =>
  expectRefusal(sharpopt(folderWith({ 'm.ts': moduleOf(body) }), 'solve', 'm.ts'), cause),
);
