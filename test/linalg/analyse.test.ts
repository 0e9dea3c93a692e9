import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { LimitError, OptionError } from '../../src/errors.js';
import { analyse } from '../../src/linalg/analyse.js';
import { WasmFactorization } from '../../src/linalg/wasm-factorization.js';
import { instantiate, type WasmExports } from '../../src/linalg/wasm-module.js';
import {
  gridSystem,
  laplacian,
  type Matrix,
  multiply,
  randomMatrix,
  randomNumbers,
  randomVector,
} from './matrices.js';
import { relativeDistance } from './reference.js';

function expectSolves(factorization: ReturnType<typeof analyse>, matrix: Matrix) {
  const x = randomVector(matrix.size, randomNumbers(1));
  const b = multiply(matrix, x);
  factorization.factor(matrix.values, 0.1);
  factorization.solve(b);
  expect(relativeDistance(b, x)).toBeLessThan(1e-7);
}

describe('the two kernels', () => {
  function expectAgreement(matrix: Matrix) {
    const wasm = analyse(matrix, { kernel: 'wasm' });
    const plain = analyse(matrix, { kernel: 'plain' });
    expect(wasm).toBeInstanceOf(WasmFactorization);
    expect(plain).not.toBeInstanceOf(WasmFactorization);
    expect(wasm.entries).toBe(plain.entries);
    expectSolves(wasm, matrix);
    expectSolves(plain, matrix);
    expect([wasm.positive, wasm.negative, wasm.zero]).toEqual([plain.positive, plain.negative, 0]);
  }

  it('agree without refinement on random matrices', () => {
    const property = fc.property(fc.noBias(fc.integer()), (seed) => {
      const random = randomNumbers(seed);
      expectAgreement(randomMatrix(10 + Math.floor(400 * random()), 3, random(), random));
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('agree where fronts span several blocks, and after dissection', () => {
    expectAgreement(randomMatrix(1100, 12, 0.3, randomNumbers(2)));
    expectAgreement(laplacian(20, 20, 20));
  });
});

describe('without WebAssembly', () => {
  afterEach(() => vi.unstubAllGlobals());
  function forbidden() {
    throw new Error('Forbidden');
  }

  it.each([
    ['missing', undefined],
    ['not allowed to compile', { Module: forbidden }],
    ['out of address space', { Module: WebAssembly.Module, Instance: forbidden }],
  ])('the plain kernel takes over when it is %s', async (_, host) => {
    vi.resetModules();
    const fresh = await import('../../src/linalg/analyse.js');
    vi.stubGlobal('WebAssembly', host);
    const matrix = laplacian(10, 10);
    const factorization = fresh.analyse(matrix);
    expect(factorization.constructor.name).toBe('SparseFactorization');
    expectSolves(factorization, matrix);
  });
});

describe.each(['wasm', 'plain'] as const)('the memory limit of the %s kernel', (kernel) => {
  it('refuses in the analysis, and names the size needed', () => {
    const attempt = () => analyse(laplacian(100, 100), { kernel, memoryLimit: 2 ** 20 });
    expect(attempt).toThrow(LimitError);
    expect(attempt).toThrow(/needs about \d\.\d MiB of memory, and the limit is 1\.0 MiB/);
  });

  it('refuses when delays outgrow it, and stays usable', () => {
    const [easy, hard] = [gridSystem(1, 1, 10, 10), gridSystem(0, 0, 10, 10)];
    let memoryLimit = 8 * analyse(easy).entries;
    const fits = () => {
      try {
        return analyse(easy, { kernel, memoryLimit });
      } catch {
        memoryLimit *= 1.02;
      }
    };
    let factorization = fits();
    while (!factorization) factorization = fits();
    expect(() => factorization.factor(hard.values, 1e-8)).toThrow(LimitError);
    expect(factorization.zero).toBe(hard.size);
    expectSolves(factorization, easy);
  });

  it('must be positive', () => {
    expect(() => analyse(laplacian(3), { kernel, memoryLimit: NaN })).toThrow(OptionError);
  });
});

describe('memory', () => {
  it('is refused by default for a factor of several gibibytes', () => {
    expect(() => analyse(randomMatrix(50_000, 3, 0, randomNumbers(3)))).toThrow(
      /limit is 2048\.0 MiB/,
    );
  });

  it('stops growing after the first factorisations', () => {
    const wasm = instantiate(true) as WasmExports;
    const matrix = gridSystem(0, 1e-10, 30, 30);
    const factorization = new WasmFactorization(wasm, matrix, 2 ** 30);
    expectSolves(factorization, matrix);
    const top = wasm.reserveFloats(0);
    for (let k = 0; k < 3; k++) expectSolves(factorization, matrix);
    expect(wasm.reserveFloats(0)).toBe(top);
  });

  it('holds thousands of small factorisations at once', () => {
    const matrix = laplacian(6, 6);
    const all = Array.from({ length: 2000 }, () => analyse(matrix));
    for (const factorization of all) expectSolves(factorization, matrix);
  });
});
