import { slowModel, solveAll } from './solves.js';

/** Frames that must be drawn during a solve before it is aborted. */
const FRAMES = 10;

function inWorker() {
  const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message));
  });
}

/** Only a solve that lets the page draw can end as `aborted`. */
async function abortAfterFrames() {
  const controller = new AbortController();
  const solving = slowModel().solveAsync({ signal: controller.signal, timeLimit: 20 });
  for (let frame = 0; frame < FRAMES; frame++) await new Promise(requestAnimationFrame);
  controller.abort();
  const { status, x } = await solving;
  return { status, hasPoint: x.length > 0 && x.every(Number.isFinite) };
}

// Started by the page itself, since code that a debugger runs is exempt from the policy.
globalThis.outcome = (async () => ({
  mainThread: await solveAll(),
  worker: await inWorker(),
  abort: await abortAfterFrames(),
}))();
