import {
  div,
  engine,
  exp,
  mul,
  neg,
  square,
  type GradConfig,
  type Tensor,
} from '@tensorflow/tfjs-core';
import { Op } from '../operators/operators.js';
import type { TracingBackend } from './backend.js';
import { TWO_OVER_ROOT_PI } from './erf.js';
import { KERNEL_NAMES } from './kernels.js';
import { DerivedOp } from './operations.js';

type Kernel = keyof typeof KERNEL_NAMES;

/** Rules for the few functions that tfjs lacks or differentiates too roughly for float64. */
export const CUSTOM_RULES: readonly GradConfig[] = [
  // tfjs has no log10, and log(x)/log(10) is not exact at powers of ten.
  rule(Op.Log10, (x) => div(exact(Math.LOG10E), x)),
  // tfjs rounds 2/√π to float32.
  rule(Op.Erf, (x) => mul(exact(TWO_OVER_ROOT_PI), exp(neg(square(x))))),
  // tfjs's 1 − tanh² and σ(1 − σ) cancel, and have no correct digit left by x = 19 and x = 37.
  rule(Op.Tanh, (x) => run(DerivedOp.TanhSlope, x)),
  rule(Op.Sigmoid, (x) => mul(0.25, run(DerivedOp.TanhSlope, mul(0.5, x)))),
  rule(DerivedOp.TanhSlope, (x) => mul(mul(-2, run(Op.Tanh, x)), run(DerivedOp.TanhSlope, x))),
];

function rule(op: Kernel, slope: (x: Tensor) => Tensor): GradConfig {
  return {
    kernelName: KERNEL_NAMES[op],
    inputsToSave: ['x'],
    gradFunc: (dy, [x]) => ({ x: () => mul(dy as Tensor, slope(x)) }),
  };
}

function run(op: Kernel, x: Tensor): Tensor {
  return engine().runKernel(KERNEL_NAMES[op], { x });
}

function exact(value: number): Tensor {
  const backend = engine().backend as TracingBackend<unknown>;
  return backend.tensor([backend.algebra.constant(value)], []);
}
