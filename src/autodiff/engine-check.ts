import { KernelBackend } from '@tensorflow/tfjs-core/dist/backends/backend.js';
import type { Engine } from '@tensorflow/tfjs-core/dist/engine.js';
import { SharpoptError } from '../errors.js';

/** The minor version that package.json holds tfjs to. */
const SUPPORTED_VERSION: string = '4.22';
/** The private fields that `withBackend` swaps, on the engine and on its state. */
const ENGINE_FIELDS: readonly string[] = [
  'state',
  'backendName',
  'backendInstance',
  'pendingBackendInit',
  'profiler',
];
const STATE_FIELDS: readonly string[] = ['tensorInfo', 'nextScopeId'];

const accepted: WeakSet<Engine> = new WeakSet();

/**
 * All copies of tfjs in a program share the engine of the first one loaded, so package.json alone
 * cannot ensure its version. Swapping fields that it does not read would trace on the host's backend.
 */
export function checkEngine(host: Engine): void {
  if (accepted.has(host)) return;
  const twin = startedTwin(host);
  const missing = [
    ...ENGINE_FIELDS.filter((field) => !(field in twin)),
    ...STATE_FIELDS.filter((field) => twin.state && !(field in twin.state)),
  ];
  if (missing.length > 0) {
    throw new SharpoptError(
      `sharpopt needs tfjs ${SUPPORTED_VERSION}, but the tfjs engine in use lacks ${missing.join(', ')}. ` +
        `Install ${SUPPORTED_VERSION}.x of every @tensorflow package; npm ls @tensorflow/tfjs-core lists the copies.`,
    );
  }
  accepted.add(host);
}

/** An engine gains most of the fields only as backends start, so some start on a spare one. */
function startedTwin(host: Engine): Engine {
  const twin = new (host.constructor as new (environment: Engine['ENV']) => Engine)(host.ENV);
  twin.registerBackend('sharpopt-ready', () => new KernelBackend());
  twin.registerBackend('sharpopt-pending', () => new Promise<KernelBackend>(() => undefined));
  // Each sets its fields before it first waits.
  void twin.setBackend('sharpopt-ready');
  void twin.setBackend('sharpopt-pending');
  return twin;
}
