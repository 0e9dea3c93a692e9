import type { Iteration } from '../../local/history.js';
import type { Result } from '../../result/result.js';
import type { Model } from '../../solve/model.js';
import { formatNumber } from '../../table.js';
import { ownVersion } from '../installation.js';
import { LOG_HEADING, logRow } from '../progress.js';
import { Level, type Transcript } from './transcript.js';

/** What is printed of one solve. Times count from before the file was read. */
export interface SolveLog {
  begin(model: Model): void;
  iteration(entry: Iteration, seconds: number): void;
  end(result: Result, seconds: number): void;
}

const WIDTH = 9;

/** The table of `--log`, with running totals. */
export class OwnLog implements SolveLog {
  private steps: number = 0;

  constructor(private readonly transcript: Transcript) {}

  begin(): void {
    this.transcript.add(Level.Any, () => [LOG_HEADING + columns('steps', 'seconds')]);
  }

  iteration(entry: Iteration, seconds: number): void {
    const steps = this.steps + entry.innerIterations;
    if (!entry.provisional) this.steps = steps;
    this.transcript.add(Level.Any, () => [
      logRow(entry, columns(String(steps), seconds.toFixed(2))),
    ]);
  }

  end({ status, message }: Result): void {
    if (status !== 'optimal') this.transcript.add(Level.Any, () => [message]);
  }
}

export function outcomeLine({
  status,
  objective,
  method,
  iterations,
  innerIterations,
}: Result): string {
  return (
    `${ownVersion()}: ${status}, objective ${formatNumber(objective)} ` +
    `(${method}, ${iterations} outer and ${innerIterations} inner iterations)`
  );
}

function columns(...cells: string[]): string {
  return cells.map((cell) => cell.padStart(WIDTH)).join('');
}
