import type { GradConfig, KernelConfig } from '@tensorflow/tfjs-core';
import { ENGINE, type Engine } from '@tensorflow/tfjs-core/dist/engine.js';
import { getGlobalNamespace } from '@tensorflow/tfjs-core/dist/global_util.js';

// The package has its own copy of tfjs's engine. If the program has loaded tfjs, that one is used
// instead, since the program's tensors and gradient rules live there.

/** Where every copy of tfjs keeps what they share. */
interface Namespace {
  readonly _tfengine: Engine;
  readonly _tfGlobals: Map<string, unknown>;
}

/** All that tfjs's operations ask of the engine that they were loaded with. */
const ENGINE_CALLS = ['runKernel', 'makeTensor', 'startScope', 'endScope'] as const;
/** Those that the engine reads. A full tfjs registers them itself. */
const FLAGS = ['DEBUG', 'IS_TEST', 'PROD', 'TENSORLIKE_CHECK_SHAPE_CONSISTENCY'];

if (!ENGINE.ENV.platform) {
  for (const flag of FLAGS) ENGINE.ENV.registerFlag(flag, () => false);
  Object.assign(ENGINE.ENV, { platform: { isTypedArray: ArrayBuffer.isView } });
}

function namespace(): Namespace {
  return ('_tfengine' in globalThis ? globalThis : getGlobalNamespace()) as unknown as Namespace;
}

export function engine(): Engine {
  return namespace()._tfengine;
}

export function isOwn(used: Engine): boolean {
  return used === ENGINE;
}

export function gradientRegistry(): Map<string, GradConfig> {
  return namespace()._tfGlobals.get('gradRegistry') as Map<string, GradConfig>;
}

/** Registers a backend's kernels with the engine in use, unless it has them. */
export function provideKernels(
  backendName: string,
  make: () => Record<string, KernelConfig['kernelFunc']>,
): void {
  const registry = namespace()._tfGlobals.get('kernelRegistry') as Map<string, KernelConfig>;
  if (registry.has(`${backendName}_Identity`)) return;
  for (const [kernelName, kernelFunc] of Object.entries(make())) {
    registry.set(`${backendName}_${kernelName}`, { kernelName, backendName, kernelFunc });
  }
}

/** Sends the operations of the package's copy to another engine, until the function returned is called. */
export function forwardTo(host: Engine): () => void {
  if (isOwn(host) || Object.hasOwn(ENGINE, ENGINE_CALLS[0])) return (): void => undefined;
  for (const call of ENGINE_CALLS) Reflect.set(ENGINE, call, host[call].bind(host));
  return (): void => ENGINE_CALLS.forEach((call) => Reflect.deleteProperty(ENGINE, call));
}
