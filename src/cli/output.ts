const { stdout, stderr } = process;
const writeOut: typeof stdout.write = stdout.write.bind(stdout);

// A reader that leaves early, as `head` does, is no failure of ours.
for (const stream of [stdout, stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

export function print(text: string): void {
  writeOut(`${text}\n`);
}

export function printError(text: string): void {
  stderr.write(`${text}\n`);
}

/** Keeps standard output for `print`. What a model logs there goes to standard error instead. */
export function reserveStandardOutput(): void {
  stdout.write = stderr.write.bind(stderr);
}

/** Exiting sooner would truncate a pipe, and not exiting would wait for a model's open handles. */
export function exitWhenFlushed(code: number): void {
  writeOut('', () => stderr.write('', () => process.exit(code)));
}
