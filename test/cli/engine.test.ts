import { once } from 'node:events';
import { writeNl } from 'sharpopt/nl';
import { expect, test } from 'vitest';
import { marketSplit, rota } from '../search/linear/models.js';
import { folderWith, sharpopt, start } from './command.js';

test('--engine highs solves a file, and no other engine is known', async () => {
  const { model } = rota();
  const folder = folderWith({ 'm.nl': writeNl(model) });
  const { stdout } = await sharpopt(folder, 'solve', 'm.nl', '--engine', 'highs', '--json');
  expect(JSON.parse(stdout)).toMatchObject({
    objective: model.solve().objective,
    message: expect.stringContaining("is HiGHS's"),
  });
  expect(await sharpopt(folder, 'solve', 'm.nl', '--engine', 'cbc')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--engine must be highs'),
  });
});

test('Ctrl-C ends a run of HiGHS with the best point so far', async () => {
  const folder = folderWith({ 'm.nl': writeNl(marketSplit()) });
  const { child, ended } = start(folder, ['solve', 'm.nl', '--engine=highs', '--json', '--log']);
  // Only a line from inside the run has a bound.
  for (let log = ''; !log.includes('bound');) log += (await once(child.stderr, 'data'))[0];
  child.kill('SIGINT');
  expect(JSON.parse((await ended).stdout)).toMatchObject({ status: 'aborted', violation: 0 });
});
