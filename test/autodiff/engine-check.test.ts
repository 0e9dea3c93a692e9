import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import * as tf from '@tensorflow/tfjs-core';
import { fromTf, Model, SharpoptError, sin } from 'sharpopt';
import { afterEach, expect, test, vi } from 'vitest';
import { checkEngine } from '../../src/autodiff/engine-check.js';
import { clearShapeCache } from '../../src/compile/terms/shape.js';

afterEach(() => void vi.unstubAllGlobals());

const require = createRequire(import.meta.url);
const SOURCE = readFileSync(require.resolve('@tensorflow/tfjs-core/dist/tf-core.js'), 'utf8');

/** The engine of a tfjs that is the installed one but for the name of one field. */
function engineWithout(field: string): ReturnType<typeof tf.engine> {
  const source = SOURCE.replace(new RegExp(`\\.${field}\\b`, 'g'), '.renamed');
  return runInNewContext(`var self = this; ${source}\n; tf.engine()`);
}

test('another copy of the supported engine is accepted, and is left as it was', () => {
  const engine = engineWithout('noSuchField');
  const fields = Object.keys(engine);
  checkEngine(engine);
  expect(Object.keys(engine)).toEqual(fields);
  expect(engine.backendNames()).toEqual([]);
});

test.each([
  'state',
  'backendName',
  'backendInstance',
  'pendingBackendInit',
  'profiler',
  'tensorInfo',
  'nextScopeId',
])('an engine without %s is refused by name', (field) => {
  const engine = engineWithout(field);
  expect(() => checkEngine(engine)).toThrow(new RegExp(`needs tfjs 4\\.22.* lacks ${field}\\. `));
});

test('solving and fromTf both stop at such an engine', () => {
  vi.stubGlobal('_tfengine', engineWithout('backendInstance'));
  clearShapeCache();
  const model = new Model();
  const x = model.var('x');
  for (const use of [() => model.minimize(sin(x)).solve(), () => fromTf((t) => tf.sum(t), [x])]) {
    expect(use).toThrow(SharpoptError);
    expect(use).toThrow(/lacks backendInstance/);
  }
});

test('package.json allows only the minor version that the error names', () => {
  const { dependencies } = require('../../package.json');
  for (const name of ['@tensorflow/tfjs-core', '@tensorflow/tfjs-backend-cpu']) {
    expect(dependencies[name]).toMatch(/^~4\.22\.\d+$/);
  }
});
