import { createHash } from 'node:crypto';
import { log, Model, sum } from 'sharpopt';
import { expect, test } from 'vitest';
import type { PageData } from '../../src/report/data.js';
import { frameAround } from '../../src/report/frame.js';
import { sampleLandscape } from '../../src/report/landscape.js';
import { pageData } from '../../src/report/page-data.js';
import { renderReport } from '../../src/report/render.js';

const scripts = (page: string) =>
  [...page.matchAll(/<script[^>]*>([^]*?)<\/script/g)].map((m) => m[1]);
const dataOf = (page: string): PageData => JSON.parse(scripts(page)[0]);

function disc(names = ['x', 'y', 'disc']) {
  const model = new Model();
  const x = model.var(names[0], { start: 2 });
  const y = model.var(names[1], { start: 1 });
  return model.maximize(log(x).add(y)).lessEqual(x.pow(2).add(y.pow(2)), 2, { name: names[2] });
}

test("users' names stay text", () => {
  const names = ['</script><b>', '<img src=x onerror=alert(1)>', '<!--<script>$&"\''];
  const model = disc(names);
  const failure = { method: 'phr', status: 'error', message: names[1] } as const;
  const page = renderReport(`</title>${names[1]}`, model, [model.solve(), failure]);
  expect(scripts(page)).toHaveLength(2);
  expect(page.replace(scripts(page)[1], '')).not.toMatch(/<img|<!--|<\/script><b>|<\/title></);
  const { landscape } = dataOf(page);
  expect([...landscape!.names, landscape!.boundaries[0].name]).toEqual(names);
});

test('the policy allows the inlined script and nothing from outside', () => {
  const model = disc();
  const page = renderReport('disc', model, [model.solve()]);
  const hash = createHash('sha256').update(scripts(page)[1]).digest('base64');
  expect(page.replaceAll('&#39;', "'")).toContain(
    `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`,
  );
});

test('the path runs from the start to the solution, even with no history', () => {
  const model = disc();
  for (const result of [model.solve(), model.solve({ maxIterations: 0 })]) {
    const { paths, traces } = dataOf(renderReport('disc', model, [result]));
    expect(traces[0].steps).toHaveLength(result.iterations);
    expect([paths[0].points[0], paths[0].points.at(-1)]).toEqual([[2, 1], result.x]);
  }
});

test('samples say where the objective is better, infeasible or undefined', () => {
  // Eight cells with an overhang of two, so the centres are −3.5, −2.5 … 3.5.
  const { loss, excess, boundaries } = sampleLandscape(
    disc().compile(),
    { x: [-2, 2], y: [-2, 2] },
    8,
  );
  const at = (x: number, y: number) => 8 * (y + 3.5) + x + 3.5;
  expect([loss[at(-0.5, 0.5)], excess[at(-0.5, 0.5)]]).toEqual([null, null]);
  expect([loss[at(3.5, 3.5)], loss[at(3.5, 0.5)]]).toEqual([0, expect.closeTo(3, 12)]);
  expect(excess[at(0.5, 0.5)]).toBeLessThan(0);
  expect([excess[at(1.5, 0.5)], boundaries[0].values[at(0.5, 0.5)]]).toEqual([0.5, -1.5]);
});

test('a frame is never empty, and ignores an iterate that strays', () => {
  const points = [
    [0, 5],
    [1e20, 5],
    [1, 5],
  ] as const;
  const { x, y } = frameAround([{ method: 'phr', points }]);
  expect(x[0] < 0 && x[1] > 1 && x[1] < 2).toBe(true);
  expect(y[0] < 5 && y[1] > 5).toBe(true);
  expect(frameAround([]).x[1]).toBeGreaterThan(0);
});

test('a page stays small however large the model or long the history', () => {
  const model = new Model();
  const result = model.minimize(sum(model.vars(20_000), (x) => x.sub(1).pow(2))).solve();
  const page = renderReport('wide', model, [result]);
  expect(page).toContain('of 20000');
  expect(page.length).toBeLessThan(600_000);

  const history = Array.from({ length: 200_000 }, (_, k) => ({
    ...result.history[0],
    iteration: k + 1,
  }));
  const { steps } = pageData(model.compile(), [{ ...result, origin: result.origin, history }])
    .traces[0];
  expect(steps.length).toBeLessThanOrEqual(1001);
  expect(steps.at(-1)?.iteration).toBe(200_000);
});
