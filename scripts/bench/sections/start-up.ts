import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BenchError, progress, timed, type Run } from '../bench.js';
import { digits, table } from '../format.js';
import { commandOf, fileOf } from '../race.js';
import { median } from '../statistics.js';

/** For each of the runs that were asked for, since one takes a tenth of a second. */
const ROUNDS = 10;

export function startUp(bench: Run): string[] {
  progress('starting up');
  const library = JSON.stringify(pathToFileURL(join(bench.root, 'dist/index.js')));
  const programs = {
    '`node -e 0`': ['-e', '0'],
    '`sharpopt solve hs71.nl`': [commandOf(bench), 'solve', fileOf(bench, { small: 'HS71' })],
    'Importing the library': ['-e', `import(${library})`],
  };
  const rounds = Array.from({ length: ROUNDS * bench.runs }, () =>
    Object.entries(programs).map(([name, args]) => {
      const run = timed(() => spawnSync(process.execPath, args));
      if (run?.status !== 0) throw new BenchError(`${name} failed.`);
      return run.seconds;
    }),
  );
  const times = rounds[0].map((_, k) => median(rounds.map((round) => round[k])));
  return [
    '## Start-up',
    `Medians of ${rounds.length} processes, taken in turns.`,
    table(
      ['Process', 'Time (ms)', 'Over an empty Node'],
      Object.keys(programs).map((name, k) => [
        name,
        digits(1000 * times[k]),
        digits(times[k] / times[0], 2),
      ]),
    ),
  ];
}
