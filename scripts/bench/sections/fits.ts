import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AMPLE_TIME, progress, required, runJson, runWorker, type Run } from '../bench.js';
import { agrees, FORMULA, measurements, START, type FitAnswer } from '../damped-sine.js';
import { digits, table, whole } from '../format.js';
import { buildCeres } from '../native.js';
import { median } from '../statistics.js';

/** Fits in each process. The later ones show the time once V8 has warmed up. */
const REPEAT = 4;

interface Timing {
  readonly first: number;
  readonly later: number;
  readonly answer: FitAnswer;
}

/** The fitters take turns, so that a slow spell of the machine falls on them all. */
function time(bench: Run, fitters: Record<string, () => FitAnswer | undefined>): Timing[] {
  const rounds = Array.from({ length: bench.runs }, () =>
    Object.entries(fitters).map(([name, fitter]) => {
      progress(`fitting with ${name}`);
      return required(fitter(), name);
    }),
  );
  return rounds[0].map((answer, k) => ({
    answer,
    first: median(rounds.map((round) => round[k].seconds[0])),
    later: median(rounds.flatMap((round) => round[k].seconds.slice(1))),
  }));
}

export function fits(bench: Run): string[] {
  const ceres = buildCeres(bench);
  const rowCount = bench.quick ? 1000 : 100_000;
  const [file, longFile] = [rowCount, 10 * rowCount].map((count) => {
    const path = join(bench.scratch, `${count}.bin`);
    writeFileSync(path, measurements(count));
    return path;
  });
  const inNode = (fitter: string, path: string) => (): FitAnswer | undefined =>
    runWorker(bench, 'fit', { file: path, fitter, repeat: REPEAT });
  const inCeres = (layout: string) => (): FitAnswer | undefined =>
    runJson(ceres, [file, layout, REPEAT, ...Object.values(START)].map(String), AMPLE_TIME);
  const fitters = {
    sharpopt: inNode('sharpopt', file),
    'Ceres, a block for each row': inCeres('rows'),
    'Ceres, one block': inCeres('block'),
    'ml-levenberg-marquardt, with no errors': inNode('ml', file),
  };
  const [long, ...timings] = time(bench, {
    'sharpopt, on more rows': inNode('sharpopt', longFile),
    ...fitters,
  });
  const [ours] = timings;
  return [
    '## Fitting',
    `\`${FORMULA}\` on ${whole(rowCount)} rows, from arrays to standard errors. Times are medians over ` +
      `${bench.runs} fresh processes, of the first fit in each and of ${REPEAT - 1} more. A ratio is our time over the peer's.`,
    table(
      ['Fitter', 'Answer', 'First fit (ms)', 'Ratio', 'Later fits (ms)', 'Ratio'],
      Object.keys(fitters).map((name, k) => [
        name,
        agrees(ours.answer, timings[k].answer) ? 'agrees' : 'differs',
        ...(['first', 'later'] as const).flatMap((which) => [
          digits(1000 * timings[k][which]),
          digits(ours[which] / timings[k][which], 2),
        ]),
      ]),
      2,
    ),
    `Ten times the rows take **${digits(long.first / ours.first)}** times as long in the first fit, and ` +
      `${digits(long.later / ours.later)} in later ones. The process then peaks at ${whole((long.answer.peakBytes as number) / 1e6)} MB.`,
  ];
}
