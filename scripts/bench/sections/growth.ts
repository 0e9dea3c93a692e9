import { AMPLE_TIME, progress, required, runWorker, type Run } from '../bench.js';
import { digits, table, whole } from '../format.js';
import { medianBy } from '../statistics.js';
import type { MeasuredAnswer } from '../workers/fresh.js';

export function growth(bench: Run): string[] {
  const sizes = bench.quick ? [200, 2000] : [100_000, 1_000_000];
  const answers = sizes.map((size) => {
    progress(`luksanVlcek(${size})`);
    const job = { source: { model: 'luksanVlcek', size }, timeLimit: AMPLE_TIME };
    const runs = Array.from({ length: bench.runs }, () =>
      required(runWorker<MeasuredAnswer>(bench, 'fresh', job), 'the growing model'),
    );
    return medianBy(runs, ({ seconds }) => seconds);
  });
  return [
    '## Growth with size',
    'Lukšan–Vlček 5.1, written with `expr` in a plain loop: starting, building, compiling and solving, as ' +
      `the median of ${bench.runs} fresh processes. Memory is that process's peak resident set.`,
    table(
      ['Variables', 'Status', 'Objective', 'Steps', 'Time (s)', 'Memory (MB)'],
      answers.map(({ status, objective, steps, seconds, peakBytes }, k) => [
        whole(sizes[k]),
        status,
        digits(objective, 8),
        whole(steps),
        digits(seconds),
        whole(peakBytes / 1e6),
      ]),
      2,
    ),
    `Ten times the variables take **${digits(answers[1].seconds / answers[0].seconds)}** times as long.`,
  ];
}
