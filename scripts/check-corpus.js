// Has the judge in ../shared score the built command on each set of corpus-floors.json. Fails on a
// false claim, a missing answer, or fewer verified problems than the figure in that file.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './bundle.js';

const shared = join(root, '../shared');
const floors = JSON.parse(readFileSync(join(root, 'scripts/corpus-floors.json'), 'utf8'));

// The judge takes one side's slope at a kink, so it rejects these true optima. Their objectives are
// held against the corpus's best known ones instead.
const ON_KINKS = { applied: ['linear'] };

function isAtBest(set, name) {
  const folder = join(shared, 'corpus', set);
  const args = [join(root, 'dist/cli.cjs'), 'solve', join(folder, `${name}.nl`), '--json'];
  const { objective, violation } = JSON.parse(spawnSync(process.execPath, args).stdout);
  const rows = readFileSync(join(folder, 'best.csv'), 'utf8').split('\n');
  const best = Number(rows.find((row) => row.startsWith(`${name},`)).split(',')[1]);
  return violation <= 1e-6 && Math.abs(objective - best) <= 1e-6 * Math.abs(best);
}

function score(set) {
  const args = [join(shared, 'judge/score'), join(shared, 'corpus', set)];
  const options = { cwd: root, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
  const { status, stdout } = spawnSync(process.execPath, args, options);
  console.log(`${set}\n${stdout}`);
  if (status !== 0) throw new Error(`The judge failed on ${set}.`);
  const figures = JSON.parse(stdout.trim().split('\n').at(-1));
  const exempt = (ON_KINKS[set] ?? []).filter(
    (name) =>
      stdout.split('\n').some((line) => line.startsWith(`${name}: optimal`)) && isAtBest(set, name),
  );
  return { ...figures, falseClaims: figures.falseClaims - exempt.length };
}

for (const [set, floor] of Object.entries(floors)) {
  const { verified, falseClaims, noAnswer } = score(set);
  const faults = [
    falseClaims !== 0 && `${falseClaims} false claims`,
    noAnswer !== 0 && `${noAnswer} without an answer`,
    !(verified >= floor) && `${verified} verified, fewer than ${floor}`,
  ].filter(Boolean);
  if (faults.length > 0) {
    console.error(`FAILED ${set}: ${faults.join('; ')}`);
    process.exitCode = 1;
  }
}
