import { fstatSync, writeSync } from 'node:fs';

// Node's own streams take as long to load as a small model takes to solve. So they are used only for a
// terminal, or once a model's module may have written through them.

const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;
/** Milliseconds to wait for the reader of a full pipe. */
const PATIENCE = 1;

type Write = (text: string, done?: () => void) => unknown;

let streams: Readonly<Record<number, Write>> | undefined;
let isReserved: boolean = false;

/** Sends all later output through Node's streams, so that it keeps its order with theirs. */
export function useStreams(): Readonly<Record<number, Write>> {
  if (streams) return streams;
  const { stdout, stderr } = process;
  for (const stream of [stdout, stderr]) stream.on('error', throwUnlessClosed);
  streams = {
    [STANDARD_OUTPUT]: stdout.write.bind(stdout),
    [STANDARD_ERROR]: stderr.write.bind(stderr),
  };
  if (isReserved) stdout.write = stderr.write.bind(stderr);
  return streams;
}

export function print(text: string): void {
  write(STANDARD_OUTPUT, `${text}\n`);
}

export function printError(text: string): void {
  write(STANDARD_ERROR, `${text}\n`);
}

/** Standard error, if it may be a terminal. */
export function errorTerminal(): NodeJS.WriteStream | undefined {
  return fstatSync(STANDARD_ERROR).isCharacterDevice() ? process.stderr : undefined;
}

/** Keeps standard output for `print`. What a model logs there goes to standard error instead. Call it first. */
export function reserveStandardOutput(): void {
  isReserved = true;
}

/** Exiting sooner would truncate a pipe, and not exiting would wait for a model's open handles. */
export function exitWhenFlushed(code: number): void {
  if (!streams) process.exit(code);
  const { [STANDARD_OUTPUT]: writeOut, [STANDARD_ERROR]: writeError } = streams;
  writeOut('', () => writeError('', () => process.exit(code)));
}

function write(descriptor: number, text: string): void {
  // A console on Windows takes no UTF-8.
  const needsStream =
    streams || (process.platform === 'win32' && fstatSync(descriptor).isCharacterDevice());
  if (needsStream) return void useStreams()[descriptor](text);
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const failure = error as NodeJS.ErrnoException;
      if (failure.code !== 'EAGAIN') return throwUnlessClosed(failure);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PATIENCE);
    }
  }
}

/** A reader that leaves early, as `head` does, is no failure of ours. */
function throwUnlessClosed(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error;
}
