import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { AMPLE_TIME, progress, required, runJson, timed, type Run } from '../bench.js';
import { filesIn } from '../files.js';
import { digits, plain } from '../format.js';
import { readNist } from '../nist-file.js';
import { commandOf } from '../race.js';

/** The share by which a sum of squares may differ from the certified one. */
const AGREEMENT = 1e-6;
/** Residuals of this share of the data are rounding errors, as those of Lanczos1 nearly are. */
const ROUNDING = 1e-13;

export function nistWithoutStarts(bench: Run, folder: string): string[] {
  progress('NIST: no starts');
  const path = join(bench.scratch, 'nist.csv');
  const runs = filesIn(folder, '.dat').map((file) => {
    const { formula, squares, observations } = readNist(file, readFileSync(file, 'utf8'));
    const rows = [Object.keys(observations[0]), ...observations.map(Object.values)];
    writeFileSync(path, rows.join('\n'));
    const args = [commandOf(bench), 'fit', path, formula, '--json'];
    const { status, objective, seconds } = required(
      timed(() =>
        runJson<{ status: string; objective: number }>(process.execPath, args, AMPLE_TIME),
      ),
      file,
    );
    const rounding = observations.reduce((sum, { y }) => sum + (ROUNDING * y) ** 2, 0);
    const isRight =
      status === 'optimal' && Math.abs(objective - squares) <= AGREEMENT * squares + rounding;
    return { name: plain(basename(file, '.dat')), isRight, seconds };
  });
  const misses = runs.filter(({ isRight }) => !isRight).map(({ name }) => name);
  const slowest = runs.reduce((most, run) => (run.seconds > most.seconds ? run : most));
  return [
    `With no starts, \`sharpopt fit\` is \`optimal\` at the certified sum of squares on **${runs.length - misses.length} of ${runs.length}**. ` +
      `Misses: ${misses.join(', ') || 'none'}. The slowest process, ${slowest.name}, takes ${digits(slowest.seconds, 2)} s.`,
  ];
}
