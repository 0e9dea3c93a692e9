import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AMPLE_TIME, BenchError, progress, required, runJson, type Run } from '../bench.js';
import { agrees, FORMULA, measurements, START } from '../damped-sine.js';
import { digits, table, whole } from '../format.js';
import { commandOf } from '../race.js';
import { median } from '../statistics.js';

/** As an instrument might write them. */
const DECIMALS = 6;
/** The tables that show the growth, beside the one of the race. */
const OTHER_SIZES = [0.25, 4];

interface Measured {
  readonly values: Record<string, number> | number[];
  readonly standardErrors: Record<string, number> | number[];
  readonly seconds: number;
  readonly processorSeconds: number;
  readonly peakBytes: number;
}

/** Debian's packages are for the system's Python, which need not be the first on the path. */
function findPython(): { python: string; versions: string } {
  const code =
    'import pandas, scipy; print(f"pandas {pandas.__version__} with SciPy {scipy.__version__}")';
  for (const python of ['python3', '/usr/bin/python3']) {
    const { status, stdout } = spawnSync(python, ['-c', code], { encoding: 'utf8' });
    if (status === 0) return { python, versions: stdout.trim() };
  }
  throw new BenchError(
    'The section tables needs pandas and SciPy: apt-get install python3-pandas python3-scipy',
  );
}

function writeTable(bench: Run, rowCount: number): string {
  const path = join(bench.scratch, `${rowCount}.csv`);
  const data = measurements(rowCount);
  const lineOf = (row: number): string =>
    `${data[row].toFixed(DECIMALS)},${data[rowCount + row].toFixed(DECIMALS)}\n`;
  writeFileSync(path, `t,y\n${Array.from({ length: rowCount }, (_, row) => lineOf(row)).join('')}`);
  return path;
}

export function tables(bench: Run): string[] {
  const { python, versions } = findPython();
  const script = (name: string): string => join(bench.root, 'scripts/bench/native', name);
  const rowCount = bench.quick ? 1000 : 1_000_000;
  const file = writeTable(bench, rowCount);
  const ours = (path: string): string[] => [
    process.execPath,
    commandOf(bench),
    'fit',
    path,
    FORMULA,
    '--json',
  ];
  const peer = [python, script('curve_fit.py'), file];
  const starts = Object.entries(START).flatMap(([name, value]) => ['--start', `${name}=${value}`]);
  const programs: (readonly [label: string, rows: number, command: string[]])[] = [
    [`${versions}, from starts`, rowCount, [...peer, ...Object.values(START).map(String)]],
    [`${versions}, no starts`, rowCount, peer],
    ['`sharpopt fit`, from starts', rowCount, [...ours(file), ...starts]],
    ...[1, ...OTHER_SIZES].map((size) => {
      const path = size === 1 ? file : writeTable(bench, size * rowCount);
      return ['`sharpopt fit`, no starts', size * rowCount, ours(path)] as const;
    }),
  ];
  const rounds = Array.from({ length: bench.runs }, () =>
    programs.map(([label, , command]) => {
      progress(label);
      return required(
        runJson<Measured>(python, [script('measure.py'), ...command], AMPLE_TIME),
        label,
      );
    }),
  );
  const middle = (k: number, key: 'seconds' | 'processorSeconds' | 'peakBytes'): number =>
    median(rounds.map((round) => round[k][key]));
  const answers = rounds[0].map(({ values, standardErrors }) => ({
    values: Object.values(values),
    errors: Object.values(standardErrors),
  }));
  return [
    '## Tables',
    `\`${FORMULA}\` from a CSV file to standard errors, as whole processes taken in turns. Medians of ${bench.runs}. ` +
      'Answers are compared with the first, and a ratio is a time over the first.',
    table(
      ['Program', 'Answer', 'Rows', 'Time (s)', 'Ratio', 'Processor (s)', 'Peak (MB)'],
      programs.map(([label, rows], k) => [
        label,
        rows !== rowCount ? '' : agrees(answers[0], answers[k]) ? 'agrees' : 'differs',
        whole(rows),
        digits(middle(k, 'seconds')),
        digits(middle(k, 'seconds') / middle(0, 'seconds'), 2),
        digits(middle(k, 'processorSeconds')),
        whole(middle(k, 'peakBytes') / 1e6),
      ]),
      2,
    ),
  ];
}
