import type { GradConfig, KernelBackend } from '@tensorflow/tfjs-core';
import { checkEngine } from './engine-check.js';
import { engine, forwardTo, gradientRegistry, isOwn } from './host.js';

/** The parts of tfjs's one global engine that say where and under which tape kernels run. */
interface EngineContext {
  state: { tensorInfo: unknown; nextScopeId: number };
  backendName: string;
  backendInstance: KernelBackend;
  pendingBackendInit: unknown;
  profiler: unknown;
}

/** Stands in for the profiler that logs every kernel when the host has set tfjs's DEBUG flag. */
const SILENT_PROFILER = {
  profileKernel: (_name: string, _inputs: unknown, run: () => unknown): object => ({
    outputs: run(),
  }),
  logKernelProfile: (): void => undefined,
};

/**
 * tfjs keeps one registry of kernels, and another copy of this library may share it. That copy's
 * kernels make its own nodes, with its own numbers for operators.
 */
export function privateBackendName(role: string): string {
  return `sharpopt-${role}-${Math.random().toString(36).slice(2)}`;
}

/**
 * Runs `work` on a private backend, tape and tensor count, then puts the host's back.
 *
 * `tf.setBackend` cannot do this: it cannot return to "none yet" or to a backend that is still
 * starting, and our kernels would land on any tape the host has open. Missing gradient rules are
 * registered for the duration; those the host has registered are left alone.
 */
export function withBackend<T>(
  name: string,
  backend: KernelBackend,
  rules: readonly GradConfig[],
  work: () => T,
): T {
  const host = engine();
  if (!isOwn(host)) checkEngine(host);
  const context = host as unknown as EngineContext;
  const { state, backendName, backendInstance, pendingBackendInit, profiler } = context;
  const registry = gradientRegistry();
  const missing = rules.filter((rule) => !registry.has(rule.kernelName));
  for (const rule of missing) registry.set(rule.kernelName, rule);
  const stopForwarding = forwardTo(host);
  context.state = new (state.constructor as new () => EngineContext['state'])();
  // A weak map, shared so that the host's tensors stay readable.
  context.state.tensorInfo = state.tensorInfo;
  // A scope disposes of any tensor that bears its id, so ours must not repeat the host's.
  context.state.nextScopeId = state.nextScopeId;
  context.backendName = name;
  context.backendInstance = backend;
  context.pendingBackendInit = null;
  context.profiler = SILENT_PROFILER;
  try {
    host.startScope();
    return work();
  } finally {
    Object.assign(context, { state, backendName, backendInstance, pendingBackendInit, profiler });
    for (const rule of missing) registry.delete(rule.kernelName);
    stopForwarding();
  }
}
