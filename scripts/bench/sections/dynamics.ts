import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AMPLE_TIME, progress, required, runJson, runWorker, type Run } from '../bench.js';
import { digits, table } from '../format.js';
import { median } from '../statistics.js';
import type { DynamicsAnswer, LoopAnswer } from '../workers/dynamics.js';

/** In each process. The later ones show the time once V8 has warmed up. */
const REPEAT = 4;
/** An answer is right if its objective is within this share of the known one. */
const TOLERANCE = 2e-4;
const TICKS = 250;
/** In radians. The force saturates for a moment at the first, and for a good while at the second. */
const TILTS = [0.2, 0.5];

interface Timing {
  readonly objective: number;
  readonly first: number;
  readonly later: number;
  readonly processor: number;
}

/** Medians over fresh processes. The solvers take turns, so that a slow spell of the machine falls on them all. */
function time({ runs }: Run, solvers: readonly (() => DynamicsAnswer | undefined)[]): Timing[] {
  const rounds = Array.from({ length: runs }, () =>
    solvers.map((solver) => required(solver(), 'a solver of differential equations')),
  );
  return solvers.map((_, k) => {
    const later = rounds.flatMap((round) => round[k].runs.slice(1));
    return {
      objective: rounds[0][k].objective,
      first: median(rounds.map((round) => round[k].runs[0].seconds)),
      later: median(later.map(({ seconds }) => seconds)),
      processor: median(later.map(({ processorSeconds }) => processorSeconds)),
    };
  });
}

function beside(bench: Run, file: string): string {
  const problems: { name: string; expect: { objective: number } }[] = JSON.parse(
    readFileSync(file, 'utf8'),
  );
  const rows = problems.map(({ name, expect }) => {
    progress(name);
    const job = { file, name, repeat: REPEAT };
    const script = join(bench.root, 'scripts/bench/native/shooting.py');
    const [ours, peer] = time(bench, [
      () => runWorker(bench, 'dynamics', job),
      () => runJson('python3', [script, JSON.stringify(job)], AMPLE_TIME),
    ]);
    return [
      name,
      ...[ours, peer].map(({ objective }) =>
        Math.abs(objective / expect.objective - 1) <= TOLERANCE ? 'right' : 'missed',
      ),
      ...(['first', 'later'] as const).flatMap((which) => [
        digits(1000 * ours[which]),
        digits(ours[which] / peer[which], 2),
      ]),
      digits(ours.processor / peer.processor, 2),
    ];
  });
  return table(
    [
      'Fit',
      'sharpopt',
      'SciPy',
      'First fit (ms)',
      'Ratio',
      'Later fits (ms)',
      'Ratio',
      'In processor time',
    ],
    rows,
    3,
  );
}

function controller(bench: Run): string {
  const rows = TILTS.map((tilt) => {
    progress(`the controller, from ${tilt}`);
    const { seconds, steps, newMeshes } = required(
      runWorker<LoopAnswer>(bench, 'dynamics', { tilt, repeat: TICKS }),
      'the controller',
    );
    const mean = seconds.reduce((sum, each) => sum + each) / seconds.length;
    return [
      String(tilt),
      ...[median(seconds), mean, Math.max(...seconds)].map((each) => digits(1000 * each)),
      String(median(steps)),
      String(newMeshes),
    ];
  });
  return table(
    ['First tilt', 'Median tick (ms)', 'Mean (ms)', 'Longest (ms)', 'Median steps', 'New meshes'],
    rows,
    1,
  );
}

function growth(bench: Run, key: 'rows' | 'horizon', size: number): string {
  progress(`ten times the ${key}`);
  const [small, large] = time(
    bench,
    [size, 10 * size].map((each) => () => runWorker(bench, 'dynamics', { [key]: each, repeat: 2 })),
  );
  if (!small.objective || !large.objective) return `A solve for the growth with the ${key} failed.`;
  return `Ten times the ${key}, from ${size}, takes **${digits(large.later / small.later)}** times as long, and ${digits(large.processor / small.processor)} in processor time.`;
}

/** Each folder holds a fits.json, of problems with their equations, data, starts and known objective. */
export function dynamics(bench: Run, folders: readonly string[]): string[] {
  return [
    '## Differential equations',
    `Times are medians over ${bench.runs} fresh processes, of the first fit in each and of ${REPEAT - 1} more, without imports. ` +
      "A ratio is our time, standard errors included, over that of SciPy's least_squares around solve_ivp with LSODA.",
    ...folders.map((folder) => beside(bench, join(folder, 'fits.json'))),
    `The cart-pole of models/predictive-control.ts, over ${TICKS} ticks:`,
    controller(bench),
    growth(bench, 'rows', bench.quick ? 100 : 2000),
    growth(bench, 'horizon', bench.quick ? 5 : 20),
  ];
}
