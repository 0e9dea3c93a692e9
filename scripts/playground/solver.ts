import type { Job, Reply, Request } from './messages.js';

/** Milliseconds. A worker that takes longer to heed an abort is stuck in the user's own code. */
const PATIENCE = 1500;

/** The page's end of the worker. It takes one job at a time. */
export class Solver {
  private worker: Worker | undefined;
  private resolve: ((reply: Reply) => void) | undefined;
  private deadline: ReturnType<typeof setTimeout> | undefined;

  solve(job: Job): Promise<Reply> {
    this.send(job);
    return new Promise((resolve) => (this.resolve = resolve));
  }

  /** Has the job in hand, if there is one, reply soon. */
  interrupt(): void {
    if (!this.resolve) return;
    this.send('abort');
    this.deadline ??= setTimeout(() => this.discardWorker({ kind: 'stopped' }), PATIENCE);
  }

  private send(request: Request): void {
    (this.worker ??= this.startWorker()).postMessage(request);
  }

  private startWorker(): Worker {
    const worker = new Worker('worker.js', { type: 'module' });
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => this.finish(data);
    worker.onerror = ({ message }): void =>
      this.discardWorker({ kind: 'failed', message: message ?? 'The solver could not be loaded.' });
    return worker;
  }

  private discardWorker(reply: Reply): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.finish(reply);
  }

  private finish(reply: Reply): void {
    clearTimeout(this.deadline);
    this.resolve?.(reply);
    this.resolve = this.deadline = undefined;
  }
}
