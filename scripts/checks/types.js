import { join } from 'node:path';
import { root } from '../bundle.js';
import { check, run, writeFiles } from './harness.js';

/** TSC names another compiler's bin/tsc, to try an older or a newer one. */
const COMPILER = process.env.TSC || join(root, 'node_modules/typescript/bin/tsc');

const PLAIN = `
  import { fit, Model, type Result } from 'sharpopt';
  import { highs } from 'sharpopt/highs';
  import { readTableFile } from 'sharpopt/table';
  import { readNl, readNlFile, writeNl } from 'sharpopt/nl';
  import { assertSolution } from 'sharpopt/testing';
  const model = new Model();
  export const result: Result = readNl(writeNl(model)).solve({ method: 'joint' });
  assertSolution(readNlFile('model.nl').solve(), { objective: 8 });
  readTableFile('t.csv').then((data): number[] => fit('y = a * t', { data }).interval('a'));
  highs().then((engine): Result => model.solve({ engine }));
  // @ts-expect-error: the declarations must not have decayed to any
  model.solve({ method: 'simplex' });
  // @ts-expect-error: internals are stripped
  model.definition();`;

const WITH_TFJS = `
  import { fromTf } from 'sharpopt';
  import * as tf from '@tensorflow/tfjs-core';
  fromTf((t) => tf.unstack(t).map((part) => tf.mul(part, t.shape.map((size) => size))), [1]);
  fromTf((t: tf.Tensor1D): tf.Scalar => tf.sum(t), [1]);
  // @ts-expect-error: the argument is tfjs's own tensor
  fromTf((t) => t.nonsense(), [1]);
  // @ts-expect-error: of rank 1
  fromTf((t: tf.Tensor2D) => t, [1]);
  // @ts-expect-error: and a tensor must come back
  fromTf(() => 1, [1]);`;

const SIGNAL = `
  import { Model } from 'sharpopt';
  new Model().solveAsync({ signal: new AbortController().signal });
  // @ts-expect-error: the host's own AbortSignal still counts
  new Model().solveAsync({ signal: {} });`;

const PROGRAMS = {
  'plain.ts': PLAIN,
  'plain.cts': PLAIN,
  'tfjs.ts': WITH_TFJS,
  'tfjs.cts': WITH_TFJS,
  'signal.ts': SIGNAL,
};

const BARE = { strict: true, noEmit: true, target: 'ES2022', lib: ['ES2022'], types: [] };
const NODE = { module: 'NodeNext' };
const BUNDLER = { module: 'ESNext', moduleResolution: 'Bundler' };
const NODE_TYPES = { types: ['node'], typeRoots: [join(root, 'node_modules/@types')] };
/** tfjs's own declarations need it. */
const TFJS = { skipLibCheck: true };

const CASES = {
  'with ES2022 alone': [['plain.ts'], NODE],
  'from CommonJS': [['plain.cts'], { module: 'Node16' }],
  "with Node's types": [['plain.ts', 'signal.ts'], { ...NODE, ...NODE_TYPES }],
  'with the DOM and a bundler': [['plain.ts', 'signal.ts'], { ...BUNDLER, lib: ['ES2022', 'DOM'] }],
  'beside tfjs': [['tfjs.ts'], { ...NODE, ...TFJS }],
  'beside tfjs, from CommonJS': [['tfjs.cts'], { ...NODE, ...TFJS }],
  'beside tfjs, with a bundler': [['tfjs.ts'], { ...BUNDLER, ...TFJS }],
};

/** `project` has the package in its node_modules. */
export async function checkTypes(project) {
  writeFiles(project, PROGRAMS);
  for (const [name, [files, options]] of Object.entries(CASES)) {
    await check(`types ${name}`, () => {
      const config = { compilerOptions: { ...BARE, ...options }, files };
      writeFiles(project, { 'tsconfig.json': JSON.stringify(config) });
      run(project, process.execPath, COMPILER);
    });
  }
}
