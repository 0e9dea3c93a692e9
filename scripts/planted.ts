// Runs many more of the seeded models of test/verdict than the tests do.
// Usage, after a build: npx tsx scripts/planted.ts [COUNT] [FIRST_SEED] [KINDS] [OUTCOMES] [METHOD]
import { KINDS, OUTCOMES, tryPlanted } from '../test/verdict/planted.js';

const [
  count = '100',
  first = '0',
  kinds = KINDS.join(),
  outcomes = OUTCOMES.join(),
  method = 'joint',
] = process.argv.slice(2);

for (const kind of kinds.split(',')) {
  for (const outcome of outcomes.split(',')) {
    const counts = { right: 0, 'gave up': 0, wrong: 0 };
    for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
      const { verdict, disguises, found, given } = tryPlanted(kind, outcome, seed, {
        timeLimit: 3,
        method,
      });
      counts[verdict]++;
      if (verdict === 'right') continue;
      const wanted = given.expect.objective ?? outcome;
      console.log(
        `${verdict}: ${kind} ${outcome} ${seed} [${disguises}] is ${found.result.status} ${found.objective}, not ${wanted}`,
      );
    }
    console.log(kind, outcome, JSON.stringify(counts));
  }
}
