import { expect, test } from 'vitest';
import { keyed, Model, sum } from '../../src/index.js';
import { pageData } from '../../src/report/page-data.js';

const PEOPLE = ['ann', 'bob', 'cy'];
const DAYS = ['mon', 'tue'];

function solved() {
  const model = new Model();
  const works = model.vars('works', PEOPLE, DAYS, ['early', 'late', 'night'], { binary: true });
  const wishes = [works.ann.mon.late, works.ann.tue.early, works.cy.tue.night];
  model.maximize(sum(wishes).mul(2).sub(sum(works))).lessEqualEach(
    keyed(PEOPLE, DAYS, (person, day) => sum(works[person][day])),
    1,
  );
  return { model, result: model.solve() };
}

test('a rota is drawn whole with its labels, and its search by best point and bound', () => {
  const { model, result } = solved();
  const { profiles, traces } = pageData(model.compile(), [result]);
  expect(profiles).toMatchObject([
    {
      kind: 'roster',
      rows: PEOPLE,
      columns: DAYS,
      cells: [
        [['late'], ['early']],
        [[], []],
        [[], ['night']],
      ],
    },
  ]);
  expect(traces[0].steps.at(-1)).toEqual({
    iteration: expect.any(Number),
    seconds: expect.any(Number),
    best: 3,
    bound: expect.closeTo(3, 4),
  });
});

test('its summary lists what is chosen, unless there is room for all', () => {
  const { result } = solved();
  expect(result.summary()).toMatch(
    /works\[ann\] +mon,late {2}tue,early\nworks\[cy\] +tue,night\n\n15 discrete variables are 0/,
  );
  expect(result.summary({ rows: 18 })).toMatch(/works\[bob,mon,early\] +0/);
});
