import type { WriteStream } from 'node:tty';
import type { Iteration } from '../local/history.js';
import { formatNumber } from '../table.js';

/** Milliseconds between redraws. A solve shorter than this shows nothing. */
const REDRAW_INTERVAL = 250;
const CLEAR_LINE = '\r\x1b[K';

export type Terminal = Pick<WriteStream, 'write' | 'isTTY' | 'columns'>;

const LOG_COLUMNS: readonly (readonly [string, number, (entry: Iteration) => string])[] = [
  ['iter', 5, ({ iteration }): string => String(iteration)],
  ['objective', 16, ({ objective }): string => objective.toExponential(7)],
  ['violation', 11, ({ infeasibility }): string => brief(infeasibility)],
  ['KKT norm', 10, ({ kkt }): string => brief(kkt)],
  ['r', 10, ({ r }): string => brief(r)],
  ['t', 10, ({ t }): string => brief(t)],
  ['inner', 7, ({ innerIterations }): string => String(innerIterations)],
];

export const LOG_HEADING: string = LOG_COLUMNS.map(([name, width]) => name.padStart(width)).join(
  '',
);

/** `more` stands between the columns and what `exact` has proved. */
export function logRow(entry: Iteration, more: string = ''): string {
  const line = LOG_COLUMNS.map(([, width, cell]) => cell(entry).padStart(width)).join('');
  const proof = entry.bound === undefined ? '' : `  bound ${formatNumber(entry.bound)}`;
  return `${line}${more}${proof}${gapOf(entry)}${callsOf(entry)}`;
}

export type Log = (entry: Iteration, isFirst: boolean) => void;

/** Shows one solve on a terminal as one line that changes, and keeps that out of a log's way. */
export class Progress {
  private readonly started: number = performance.now();
  private readonly timer: NodeJS.Timeout | undefined;
  private latest: Iteration | undefined;
  private stage: string = 'first iteration';
  private drawnAt: number = this.started;
  private isDrawn: boolean = false;

  constructor(
    private readonly stream: Terminal | undefined,
    private readonly label: string,
    private readonly log?: Log,
  ) {
    const canRedraw = stream?.isTTY && process.env.TERM !== 'dumb';
    this.timer = canRedraw ? setInterval(() => this.draw(stream), REDRAW_INTERVAL) : undefined;
  }

  note(entry: Iteration): void {
    if (this.log) this.erase();
    this.log?.(entry, !this.latest);
    this.latest = entry;
    this.drawIfDue();
  }

  /** Names the work in hand. */
  tell(stage: string): void {
    this.stage = stage;
    this.latest = undefined;
    this.drawIfDue();
  }

  close(): void {
    clearInterval(this.timer);
    this.erase();
  }

  erase(): void {
    if (this.isDrawn) this.stream?.write(CLEAR_LINE);
    this.isDrawn = false;
  }

  /** The work in hand may keep the timer from running. */
  private drawIfDue(): void {
    const isDue = performance.now() - this.drawnAt >= REDRAW_INTERVAL;
    if (this.timer && isDue) this.draw(this.stream as Terminal);
  }

  private draw(stream: Terminal): void {
    const { latest } = this;
    const seconds = ((performance.now() - this.started) / 1000).toFixed(1);
    const state = latest
      ? `#${latest.iteration}${gapOf(latest)}  f ${formatNumber(latest.objective)}` +
        `  violation ${brief(latest.infeasibility)}  KKT ${brief(latest.kkt)}${callsOf(latest)}`
      : this.stage;
    // A line that wrapped could not be erased.
    const line = `${this.label}  ${seconds} s  ${state}`.slice(0, (stream.columns || Infinity) - 1);
    stream.write(CLEAR_LINE + line);
    this.isDrawn = true;
    this.drawnAt = performance.now();
  }
}

function gapOf({ gap }: Iteration): string {
  return gap === undefined ? '' : `  gap ${brief(gap)}`;
}

function callsOf({ evaluations }: Iteration): string {
  return evaluations === undefined ? '' : `  ${evaluations} calls`;
}

function brief(value: number): string {
  return value.toExponential(1);
}
