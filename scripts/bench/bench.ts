import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export interface Folders {
  readonly root: string;
  /** Kept from run to run. */
  readonly cache: string;
  /** Holds the bundled workers, and is removed at the end. */
  readonly scratch: string;
}

export interface Settings {
  readonly runs: number;
  readonly timeLimit: number;
  readonly split: boolean;
  readonly quick?: boolean;
}

/** All that a section needs if it runs without Ipopt. */
export interface Run extends Folders, Settings {}

export interface Bench extends Run {
  /** The folder of the compiled C programs. */
  readonly native: string;
}

/** A fault that the user can put right, shown without a stack. */
export class BenchError extends Error {}

/** Seconds past its time limit after which a process counts as hung. */
const GRACE = 10;
/** The time limit of work that is not a race, in seconds. */
export const AMPLE_TIME = 600;

export function progress(text: string): void {
  console.error(`… ${text}`);
}

/** The JSON on a program's last line of output, or nothing if it crashed or hung before that. */
export function runJson<T>(program: string, args: string[], timeLimit: number): T | undefined {
  const { stdout } = spawnSync(program, args, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: Math.ceil((timeLimit + GRACE) * 1000),
    maxBuffer: Infinity,
    killSignal: 'SIGKILL',
  });
  try {
    return JSON.parse(stdout.trim().split('\n').at(-1) ?? '');
  } catch {
    return undefined;
  }
}

/** What the work gives, with the seconds that it took. */
export function timed<T>(work: () => T | undefined): (T & { seconds: number }) | undefined {
  const start = performance.now();
  const answer = work();
  return answer && { ...answer, seconds: (performance.now() - start) / 1000 };
}

/** Runs a file of workers/ in a fresh process. */
export function runWorker<T>(
  { scratch }: Folders,
  name: string,
  job: object,
  timeLimit: number = AMPLE_TIME,
): T | undefined {
  return runJson(process.execPath, [join(scratch, `${name}.mjs`), JSON.stringify(job)], timeLimit);
}

export function required<T>(answer: T | undefined, task: string): T {
  if (answer === undefined) throw new BenchError(`No answer came from ${task}.`);
  return answer;
}
