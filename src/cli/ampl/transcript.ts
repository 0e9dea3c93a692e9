import { openSync, writeSync } from 'node:fs';
import { withFile } from '../failure.js';
import { print } from '../output.js';
import type { AmplOptions } from './options.js';

/** Ipopt's levels of output, from which on each part is printed. */
export enum Level {
  Always = 0,
  Any = 1,
  Summary = 3,
  Sizes = 4,
  Iterations = 5,
}

interface Destination {
  readonly level: number;
  write(text: string): void;
}

/** Standard output and `output_file`, each with its own level. */
export class Transcript {
  private readonly destinations: Destination[];

  constructor(options: AmplOptions) {
    const level = options.number('outlev') ?? Level.Iterations;
    this.destinations = [{ level, write: print }];
    const path = options.text('output_file');
    if (!path) return;
    const mode = options.text('file_append') === 'yes' ? 'a' : 'w';
    const file = withFile('write', path, () => openSync(path, mode));
    this.destinations.push({
      level: options.number('file_print_level') ?? level,
      write: (text): void => void withFile('write', path, () => writeSync(file, `${text}\n`)),
    });
  }

  /** `lines` is called only if somebody is to read them. */
  add(level: Level, lines: () => readonly string[]): void {
    const readers = this.destinations.filter((destination) => destination.level >= level);
    const text = readers.length > 0 ? lines().join('\n') : '';
    for (const reader of readers) reader.write(text);
  }
}
