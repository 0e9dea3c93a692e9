import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkLayout, withPage } from './browser.js';
import { check, writeFiles } from './harness.js';

const MARKUP = ['</script><script>document.title=1</script>', '<img src=x onerror=alert(1)>'];

const plane = (names, body) => `
  const x = model.var(${JSON.stringify(names[0])}, { start: 2.5 });
  const y = model.var(${JSON.stringify(names[1])}, { start: 2, upper: 2.4 });
  const f = (formula) => parse(formula, { x, y });
  model${body};`;

const CURVED = `.minimize(f('(1 - x)^2 + 20 * (y - x^2)^2'))
  .equal(f('x^2 + y^2'), 1, { name: ${JSON.stringify(MARKUP[1])} }).lessEqual(f('x - y'), 1)`;

/** A cart of 400 states that must stop 1 away, with too little force unless `most` is large. */
const cart = (most) => `
  const [p, v] = [model.vars('position', 200), model.vars('speed', 200)];
  const u = model.vars('force', 199, { lower: -${most}, upper: ${most} });
  u.forEach((force, k) => model
    .equal(p[k + 1].sub(p[k]), v[k].div(199), { name: 'move[' + k + ']' })
    .equal(v[k + 1].sub(v[k]), force.div(199), { name: 'push[' + k + ']' }));
  for (const end of [p[0], v[0], v[199]]) end.set({ lower: 0, upper: 0 });
  model.equal(p[199], 1, { name: 'arrive' }).minimize(sum(u, (force) => force.pow(2)));`;

const KEYED = `
  const names = ${JSON.stringify([...MARKUP.map((key) => `ship[${key},b]`), 'stock[jan]', 'stock[feb]'])};
  const all = [...names.map((name) => model.var(name)), ...model.matrix('heat', 8, 9).flat()];
  model.minimize(sum(all, (x, i) => x.sub(Math.cos(i / 9)).pow(2)));`;

const TRIP = `
  const trip = model.trajectory({ to: model.var('duration', { start: 10, lower: 0 }) });
  const x = trip.state('position', { initial: 0, final: 100, lower: -1000 });
  const v = trip.state('speed', { initial: 0, final: 0, upper: 8 });
  trip.derivative(x, v).derivative(v, trip.control('push', { lower: -2, upper: 1 }));
  model.minimize(trip.final(trip.time));`;

const MANY = `
  const all = Array.from({ length: 11 }, (_, k) => model.vars('x' + k, 5)).flat();
  model.minimize(sum(all, (x, i) => x.sub(i).pow(2)));`;

const texts = (page, selector) => page.locator(selector).allTextContents();
const heightOf = (page) => page.evaluate(() => document.documentElement.scrollHeight);
/** The colours of the lines in the plot of the objective. */
const strokes = (page) =>
  page
    .locator('figure', { hasText: 'Objective', hasNotText: 'gold' })
    .locator('[aria-label=line]')
    .evaluateAll((lines) => lines.map((line) => line.getAttribute('stroke')));

/** Each case: the command, the model, how many plots its page must hold, and any further check. */
const CASES = {
  compare: [
    ['compare'],
    plane(['x', 'y'], CURVED.replace(/name: ".*"/, "name: 'circle'")),
    6,
    async (page) => {
      assert.deepEqual(await strokes(page), ['#d55e00', '#0072b2', '#009e73', '#b8559b']);
      assert.deepEqual(await texts(page, '[data-label=proof]'), ['', '', '', 'global optimum']);
    },
  ],
  markup: [['solve'], plane(MARKUP, CURVED), 6, checkNames],
  'empty-history': [['solve', '--max-iterations', '0'], plane(['x', 'y'], CURVED), 1],
  'undefined-region': [
    ['solve', '--method', 'phr'],
    plane(['x', 'y'], `.minimize(f('5*x - log(x) + y^2'))`),
    6,
    async (page) => {
      assert.deepEqual(await strokes(page), ['#009e73']);
      assert.equal(await page.locator('[fill="url(#infeasible)"]').count(), 1);
      assert.equal(await page.locator('pattern#infeasible').count(), 1);
      assert.match(await page.textContent('#figures'), /infeasibleundefined/);
    },
  ],
  'undefined-everywhere': [['solve'], plane(['x', 'y'], `.minimize(f('log(-1 - x^2) + y'))`), 1],
  trip: [
    ['solve'],
    TRIP,
    8,
    async (page) => {
      assert.deepEqual((await texts(page, 'h3')).slice(0, 3), ['position', 'speed', 'push']);
      assert.equal(await page.getByText('bound', { exact: true }).count(), 3);
    },
  ],
  unbounded: [['solve'], plane(['x', 'y'], `.maximize(f('x - y'))`), 6],
  'no-objective': [['solve'], plane(['x', 'y'], `.equal(f('x * y'), 1)`), 6],
  certified: [
    ['solve', '--method', 'exact'],
    plane(['x', 'y'], `.minimize(f('sin(3*x) + x*y/4')).equal(f('x^2 + y^2'), 4)`),
    6,
  ],
  fit: [
    ['solve'],
    `const times = Array.from({ length: 5000 }, (_, i) => i / 500);
     const { t, y } = model.columns({ t: times, y: times.map((t, i) => 3 * Math.exp(-t / 2) + Math.sin(i * i) / 9) });
     model.minimize(sum(parse('(a * exp(-t / tau) - y)^2', { t, y, a: model.var('a'), tau: model.var('tau', { start: 1 }) })));`,
    7,
    async (page) =>
      assert.match(
        await page.textContent('#figures section'),
        /^Fity[^]*residual[^]*A sample of the 5000 rows/,
      ),
  ],
  large: [['solve'], `model.minimize(sum(model.vars(20000), (x, i) => x.sub(i).pow(2)));`, 6],
  trajectory: [['solve'], cart(5), 8, checkFolds],
  violated: [
    ['solve'],
    cart(1),
    8,
    async (page) => {
      assert.ok(await page.locator('#violations .violated').first().isVisible());
      assert.match((await texts(page, 'summary')).join(), /move\s+199 constraints\s+199 violated/);
    },
  ],
  keyed: [['compare', '--time-limit', '1'], KEYED, 8],
  'many-figures': [['solve'], MANY, 16, checkFoldedFigures],
};

export async function checkReports(browser, project) {
  for (const [name, [command, body, plots, checkMore]] of Object.entries(CASES)) {
    await check(`report: ${name}`, () =>
      checkReport(browser, writeReport(project, name, command, body), name, plots, checkMore),
    );
  }
  await check('report: a table', () => {
    const rows = [1.1, 1.8, 3.2, 3.7, 4.9].map((y, k) => `${k + 1},${y}`);
    const [x, y] = MARKUP.map((name) => JSON.stringify(name));
    writeFiles(project, { 'table.csv': [MARKUP.join(), ...rows].join('\n') });
    const url = runCommand(project, 'table', [
      'fit',
      'table.csv',
      `${y} = top * ${x} / (half + ${x})`,
    ]);
    return checkReport(browser, url, 'table', 7, checkFit);
  });
  await check('report: differential equations', () => {
    const rows = [0.5, 1, 2, 3, 5, 8, 12].map((t, k) => {
      const [a, b] = [Math.exp(-0.9 * t), 1.5 * (Math.exp(-0.3 * t) - Math.exp(-0.9 * t))];
      return [t, a + 0.02 * Math.sin(5 * k), k === 2 ? '' : b + 0.02 * Math.cos(7 * k)].join();
    });
    writeFiles(project, { 'chain.csv': ['t,a,b', ...rows].join('\n') });
    const equations = ["a' = -k1 * a", "b' = k1 * a - k2 * b", "c' = k2 * b"];
    const url = runCommand(project, 'chain', [
      'fit',
      'chain.csv',
      ...equations,
      '--initial',
      'a=1,b=0,c=0',
    ]);
    return checkReport(browser, url, 'chain', 10);
  });
}

function checkReport(browser, url, name, plots, checkMore) {
  return withPage(browser, url, async (page) => {
    await checkLayout(page, `report-${name}`);
    await checkMore?.(page);
    for (const fold of await page.locator('#figures summary').all()) await fold.click();
    await checkLayout(page);
    // A method that proves a bound adds the plots of its search and its gap.
    const gaps = await page.getByRole('heading', { name: 'Gap' }).count();
    assert.equal(await page.locator('#figures svg').count(), plots + 2 * gaps);
    assert.doesNotMatch(await page.locator('#figures').innerHTML(), /NaN|Infinity/);
    assert.equal(await page.locator('img').count(), 0);
    assert.equal(await page.locator('script').count(), 2);
  });
}

function writeReport(project, name, command, body) {
  const model = `${name}.js`;
  const header = `import { Model, parse, sum } from 'sharpopt'; const model = new Model();`;
  writeFiles(project, { [model]: `${header} ${body} export default model;` });
  return runCommand(project, name, [...command, model]);
}

function runCommand(project, name, command) {
  const page = `${name}.html`;
  const args = ['node_modules/sharpopt/dist/cli.js', ...command, '--report', page];
  const { stderr } = spawnSync(process.execPath, args, { cwd: project, encoding: 'utf8' });
  assert.equal(stderr, '');
  return pathToFileURL(join(project, page)).href;
}

async function checkNames(page) {
  for (const name of MARKUP) {
    assert.ok((await page.locator('td').allTextContents()).includes(name));
    assert.ok((await page.locator('#figures').textContent()).includes(name));
  }
}

async function checkFit(page) {
  for (const name of MARKUP) assert.ok((await page.textContent('#figures')).includes(name));
  assert.match(await page.textContent('#parameters'), /half[^]* to ∞/);
  assert.match(await page.textContent('.warning'), /does not determine "top", "half"/);
  assert.equal(await page.locator('#correlations td').count(), 2);
  assert.equal(await page.locator('[aria-label=area]').count(), 2);
}

async function checkFolds(page) {
  assert.deepEqual((await texts(page, 'h3')).slice(0, 3), ['position', 'speed', 'force']);
  assert.equal(await page.locator('.violated').count(), 0);
  assert.ok((await heightOf(page)) < 2500);
  const row = page.getByText('speed[7]', { exact: true });
  assert.ok(await row.isHidden());
  await page.locator('summary', { hasText: 'speed' }).click();
  assert.ok(await row.isVisible());
}

async function checkFoldedFigures(page) {
  assert.ok(await page.getByText('2 more').isVisible());
  assert.ok(await page.locator('h3', { hasText: 'x10' }).isHidden());
}
