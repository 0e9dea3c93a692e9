import { expect, test } from 'vitest';
import { boundedFile } from '../nl/fixtures.js';
import { expectRefusal, folderWith, moduleOf, sharpopt } from './command.js';

const FILES = {
  'm.nl': boundedFile(),
  'm.ts': moduleOf(`const targets = [
  model.param('volume', 1), ...model.params('price', [2, 3]), model.param('cost[new york,a=b]', 4)];
const x = model.vars('x', 4, { lower: -1000, upper: 1000 });
export default model.minimize(sum(targets, (target, i) => x[i].sub(target).pow(2)));`),
};
const SET = ['volume=7', 'volume = 5e2', 'price[1]=-9', 'cost[new york,a=b]=0.5'].flatMap(
  (text) => ['--set', text],
);

function expectTargets({ x }) {
  [500, 2, -9, 0.5].forEach((target, i) => expect(x[i]).toBeCloseTo(target, 6));
}

test('--set gives parameters their values, and the last for each counts', async () => {
  const { stdout } = await sharpopt(folderWith(FILES), 'solve', 'm.ts', '--json', ...SET);
  expectTargets(JSON.parse(stdout));
});

test('it holds for every method of compare', async () => {
  const { stdout } = await sharpopt(folderWith(FILES), 'compare', ...SET, 'm.ts', '--json');
  const { results } = JSON.parse(stdout);
  expect(results).toHaveLength(4);
  results.forEach(expectTargets);
});

test.each([
  ['solve', 'm.ts', 'Volme=1', 'no parameter named "Volme". Did you mean "volume"?'],
  ['compare', 'm.ts', 'cost[new york, a=b]=1', 'Did you mean "cost[new york,a=b]"?'],
  ['solve', 'm.ts', 'price=1', 'such as "price[0]"'],
  ['solve', 'm.ts', 'x[0]=1', 'That is a variable'],
  ['solve', 'm.ts', 'temperature=1', /"temperature"\.\n$/],
  ['solve', 'm.nl', 'volume=1', 'It has none'],
])('%s %s --set %s is refused', async (command, file, setting, cause) => {
  await expectRefusal(sharpopt(folderWith(FILES), command, file, '--set', setting), cause);
});
