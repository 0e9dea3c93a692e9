import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { screenshot, withPage } from './browser.js';
import { check, writeFiles } from './harness.js';

const MARKUP = ['</script><script>document.title=1</script>', '<img src=x onerror=alert(1)>'];

const plane = (names, body) => `
  const x = model.var(${JSON.stringify(names[0])}, { start: 2.5 });
  const y = model.var(${JSON.stringify(names[1])}, { start: 2, upper: 2.4 });
  const f = (formula) => parse(formula, { x, y });
  model${body};`;

const CURVED = `.minimize(f('(1 - x)^2 + 20 * (y - x^2)^2'))
  .equal(f('x^2 + y^2'), 1, { name: ${JSON.stringify(MARKUP[1])} }).lessEqual(f('x - y'), 1)`;

/** Each case: the command, the model, and how many plots its page must hold. */
const CASES = {
  compare: [['compare'], plane(['x', 'y'], CURVED.replace(/name: ".*"/, "name: 'circle'")), 5],
  markup: [['solve'], plane(MARKUP, CURVED), 5],
  'empty-history': [['solve', '--max-iterations', '0'], plane(['x', 'y'], CURVED), 1],
  'undefined-region': [['solve'], plane(['x', 'y'], `.minimize(f('5*x - log(x) + y^2'))`), 5],
  'undefined-everywhere': [['solve'], plane(['x', 'y'], `.minimize(f('log(-1 - x^2) + y'))`), 1],
  unbounded: [['solve'], plane(['x', 'y'], `.maximize(f('x - y'))`), 5],
  'no-objective': [['solve'], plane(['x', 'y'], `.equal(f('x * y'), 1)`), 5],
  certified: [
    ['solve', '--method', 'exact'],
    plane(['x', 'y'], `.minimize(f('sin(3*x) + x*y/4')).equal(f('x^2 + y^2'), 4)`),
    5,
  ],
  large: [['solve'], `model.minimize(sum(model.vars(20000), (x, i) => x.sub(i).pow(2)));`, 4],
};

export async function checkReports(browser, project) {
  for (const [name, [command, body, plots]] of Object.entries(CASES)) {
    await check(`report: ${name}`, async () => {
      const url = writeReport(project, name, command, body);
      await withPage(browser, url, async (page) => {
        await screenshot(page, `report-${name}`);
        // A method that proves a bound adds the plot of its gap.
        const gaps = await page.getByRole('heading', { name: 'Gap' }).count();
        assert.equal(await page.locator('#figures svg').count(), plots + gaps);
        assert.doesNotMatch(await page.locator('#figures').innerHTML(), /NaN|Infinity/);
        assert.equal(await page.locator('img').count(), 0);
        assert.equal(await page.locator('script').count(), 2);
        if (name === 'markup') await checkNames(page);
      });
    });
  }
}

function writeReport(project, name, command, body) {
  const [model, page] = [`${name}.js`, `${name}.html`];
  const header = `import { Model, parse, sum } from 'sharpopt'; const model = new Model();`;
  writeFiles(project, { [model]: `${header} ${body} export default model;` });
  const args = ['node_modules/sharpopt/dist/cli.js', ...command, model, '--report', page];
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
