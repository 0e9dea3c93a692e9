import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { build, type BuildOptions } from 'esbuild';
import { expect, test } from 'vitest';
import { tfjsPlugin } from '../../scripts/tfjs-plugin.js';

const PROGRAM = `
  import { compile } from './compile/compile.js';
  import { ModelBuilder } from './model/builder.js';
  const model = new ModelBuilder();
  const gradient = new Float64Array(1);
  compile(model.minimize(model.var().pow(3)).snapshot()).gradient(Float64Array.of(2), gradient);
  report(gradient[0]);`;

async function bundle(options: BuildOptions) {
  const resolveDir = fileURLToPath(new URL('../../src', import.meta.url));
  const { outputFiles } = await build({
    ...options,
    stdin: { contents: PROGRAM, resolveDir, sourcefile: 'program.js' },
    plugins: [tfjsPlugin],
    bundle: true,
    write: false,
  });
  return { code: outputFiles[0].text };
}

test('solving needs no tfjs of the program, and leaves none behind for it to find', async () => {
  const { code } = await bundle({ platform: 'node', external: ['@tensorflow/tfjs-core'] });
  const slopes: number[] = [];
  const report = (slope: number) => slopes.push(slope);
  const names = runInNewContext(
    `var global = this; (() => { ${code} })(); Object.keys(this).join()`,
    { report },
  );
  expect([slopes, names]).toEqual([[12], 'report,global']);
});

test('a browser bundle differentiates in a realm that forbids code generation', async () => {
  const { code } = await bundle({ platform: 'browser' });
  const slopes: number[] = [];
  const globals = { report: (slope: number) => slopes.push(slope), TextEncoder, performance };
  const worker = 'var self = globalThis, WorkerGlobalScope = Object;';
  runInNewContext(worker + code, globals, { contextCodeGeneration: { strings: false } });
  expect(slopes).toEqual([12]);
});
