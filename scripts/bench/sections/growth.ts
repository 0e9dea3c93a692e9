import { AMPLE_TIME, type Bench } from '../bench.js';
import { digits, table, whole } from '../format.js';
import { race } from '../race.js';
import { timeOrMiss } from '../race-report.js';
import { timeRatio, verdict } from '../verdict.js';

export function growth(bench: Bench): string[] {
  const settings = { ...bench, timeLimit: AMPLE_TIME, split: false };
  const races = (bench.quick ? [200, 2000] : [20_000, 200_000]).map((size) =>
    race(settings, `luksanVlcek(${size})`, { model: 'luksanVlcek', size }),
  );
  const [ours, ipopt] = (['ours', 'ipopt'] as const).map((solver) => {
    const [small, large] = races.map((each) => each[solver]);
    return digits(small.isVerified && large.isVerified ? large.seconds / small.seconds : undefined);
  });
  return [
    '## Growth with size',
    'Lukšan–Vlček 5.1, written with `expr` in a plain loop: building, compiling and solving, as ' +
      `the median of ${bench.runs} fresh processes. Memory is that process's peak resident set.`,
    table(
      ['Variables', 'Outcome', 'Steps', 'sharpopt (s)', 'Ipopt (s)', 'Ratio', 'Memory (MB)'],
      races.map((each) => [
        whole(each.variables),
        verdict(each),
        whole(each.ours.steps),
        timeOrMiss(each.ours),
        timeOrMiss(each.ipopt),
        digits(timeRatio(each), 2),
        whole(each.answer && each.answer.peakBytes / 1e6),
      ]),
      2,
    ),
    `Ten times the variables take sharpopt **${ours}** times as long, and Ipopt ${ipopt} times.`,
  ];
}
