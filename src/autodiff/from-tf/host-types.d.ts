// tfjs's declarations need the DOM's types and bring in WebGPU's, so ours must not load them. Yet a
// program that imports tfjs should see its own tensor types in `fromTf`.
//
// TypeScript locates the module of an augmentation without loading it, and an import inside a
// namespace loads nothing either. So the names below are tfjs's if the program has loaded it.
// scripts/checks/types.js tests both cases.

declare module '@tensorflow/tfjs-core/dist/tensor.js' {}

/* eslint-disable @typescript-eslint/ban-ts-comment -- the errors depend on the user's program */
declare namespace host {
  // @ts-ignore
  import type * as tfjs from '@tensorflow/tfjs-core/dist/tensor.js';
  export type Tensor = tfjs.Tensor;
  export type Tensor1D = tfjs.Tensor1D;
}

export type Tensor = host.Tensor;
export type Tensor1D = host.Tensor1D;
