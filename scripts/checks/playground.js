import assert from 'node:assert/strict';
import { servePlayground } from '../playground/serve.js';
import { checkLayout, withPage } from './browser.js';
import { check } from './harness.js';

const shows = (page, id, text) => page.locator(id).filter({ hasText: text }).waitFor();

const lines = (page) => page.locator('.cm-line').allTextContents();

/** Types over the first occurrence of `from` in the editor. */
async function edit(page, from, to) {
  const source = (await lines(page)).join('\n');
  assert.ok(source.includes(from));
  await page.click('.cm-content');
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.insertText(source.replace(from, to));
}

/** Each: what is replaced, by what, the line at fault, and the message. */
const MISTAKES = [
  ['const y =', 'const y = =', 5, 'Unexpected "="'],
  ['Model, expr', 'Model, exp2 as expr', 1, '"exp2"'],
  ["'sharpopt'", "'lodash'", 1, 'not "lodash"'],
  ['const radius', 'interface A {\n  a: 1;\n}\nmodel.minimise();\nconst radius', 9, 'minimise'],
  ['{ start: -0.8 }', '{ lower: 2, upper: 1 }', 5, 'ModelError'],
  ['${y}^2`', '${y}^^2`', 10, 'Error'],
  ['export default model', 'export default 3; model', 12, 'must be a Model'],
];

const STEPS = {
  async 'dragging a slider moves the solution, from a warm start'(page) {
    await checkLayout(page, 'playground');
    const before = await page.locator('#plot').innerHTML();
    const { x, y, width, height } = await page.getByRole('slider').first().boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width, y + height / 2, { steps: 10 });
    await page.mouse.up();
    // A disc of radius 2 holds the free minimum, (1, 1).
    await shows(page, '#summary', /\nx +(1|0\.9999\d+|1\.0000\d+)\n[^]*disc .* 2 +4 +slack/);
    await shows(page, '#status', 'warm start');
    assert.notEqual(await page.locator('#plot').innerHTML(), before);
  },
  async 'the method can be switched'(page) {
    await page.selectOption('#method', 'phr');
    await shows(page, '#summary', /method +phr/);
  },
  async 'every example solves'(page) {
    for (const [name, row] of [
      ['Nearest point on a wave', 'wave'],
      ['Quickest trip', 'limit'],
      ['Hanging chain', 'h[0]'],
    ]) {
      await page.selectOption('#example', name);
      await shows(page, '#summary', row);
      await checkLayout(page, `playground-${row[0]}`);
      await shows(page, '#status', /^optimal/);
    }
  },
  async 'the picture follows a slider before it is let go, and nothing shifts'(page) {
    const { x, y, width, height } = await page.getByRole('slider').first().boundingBox();
    const box = await page.locator('#plot svg').boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    for (const share of [0.45, 0.4, 0.35, 0.3]) {
      const before = await page.locator('#plot').innerHTML();
      await page.mouse.move(x + share * width, y + height / 2);
      await page.waitForFunction(
        (old) => document.getElementById('plot').innerHTML !== old,
        before,
      );
      assert.deepEqual(await page.locator('#plot svg').boundingBox(), box);
    }
  },
  async 'infeasible points are hatched, and none is called undefined'(page) {
    assert.equal(await page.locator('[fill="url(#infeasible)"]').count(), 1);
    assert.match(await page.textContent('#plot'), /infeasible/);
    assert.doesNotMatch(await page.textContent('#plot'), /undefined/);
  },
  async 'an edit drops the status, and TypeScript runs'(page) {
    await edit(page, "'disc'", "'<b>edited</b>' satisfies string");
    await shows(page, '#status', /^edited/);
    await page.keyboard.press('Control+Enter');
    await shows(page, '#summary', '<b>edited</b>');
    await shows(page, '#status', /^optimal/);
  },
  async 'a mistake is marked at its line, and leaves no result'(page) {
    for (const [from, to, line, message] of MISTAKES) {
      await edit(page, from, to);
      await page.click('#run');
      await shows(page, '#error', new RegExp(`^Line ${line}: .*${message}`));
      await shows(page, '#status', /^error/);
      const marked = page.locator('.cm-line', { has: page.locator('.cm-lintRange-error') });
      assert.equal(await marked.textContent(), (await lines(page))[line - 1]);
      assert.equal(await page.locator('#plot *, #sliders *').count(), 0);
      assert.equal(await page.textContent('#summary'), '');
      await page.click('#reset');
      await shows(page, '#status', /^optimal/);
      assert.equal(await page.locator('.cm-lintRange-error, #error:visible').count(), 0);
    }
  },
  async 'edits outlast a reload and a change of example, until they are reset'(page) {
    await page.selectOption('#example', 'Nearest point on a wave');
    await edit(page, "'wave'", "'ripple'");
    await page.reload();
    await shows(page, '#summary', 'ripple');
    await page.selectOption('#example', 'Hanging chain');
    await shows(page, '#summary', 'h[0]');
    await page.selectOption('#example', 'Nearest point on a wave');
    await shows(page, '#summary', 'ripple');
    await page.click('#reset');
    await page.reload();
    await shows(page, '#summary', 'wave');
    assert.ok(await page.isDisabled('#reset'));
  },
  async 'a fit shows its errors and band, and follows a pasted table'(page) {
    await page.selectOption('#example', 'Fit to a table');
    await shows(page, '#summary', /\ntau +3\.\d+e-9 +\d\.\de-1\d /);
    await checkLayout(page, 'playground-fit');
    assert.equal(await page.locator('#plot [aria-label=area]').count(), 2);
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await page.evaluate(() =>
      navigator.clipboard.writeText('t\tcounts\n0\t9\n1\t5\n2\t3\n3\t2,1\n4\t1,5'),
    );
    await page.click('#table');
    await page.keyboard.press('ControlOrMeta+A');
    await page.keyboard.press('ControlOrMeta+V');
    await shows(page, '#summary', /rows +5,[^]*\ntau +1\.4/);
    await page.keyboard.insertText('x');
    await shows(page, '#status', /^edited/);
    await page.click('#run');
    await shows(page, '#error', /line 6, column 2/);
    await page.click('#reset');
    await shows(page, '#summary', /rows +22,/);
  },
  async 'a dropped table gets a line, and its names stay text'(page) {
    const name = "<img src=x>'${1}\\";
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'sizes.csv'));
      return transfer;
    }, `Day;${name}\n2025-01-01;1,0\n2025-01-02;3,1\n2025-01-04;6,9`);
    await page.dispatchEvent('.cm-content', 'drop', { dataTransfer });
    await shows(page, '#summary', /days since 2025-01-01[^]*\nslope +1\.9/);
    await checkLayout(page, 'playground-drop');
    assert.equal(await page.textContent('#plot h2'), name);
    assert.equal(await page.locator('#plot img, #summary img').count(), 0);
  },
  async 'a model that loops for ever can be stopped'(page) {
    await edit(page, 'const radius', 'while (true);\nconst radius');
    await page.click('#run');
    await page.click('#stop');
    await shows(page, '#status', /^stopped/);
    await page.click('#reset');
    await shows(page, '#status', /^optimal/);
  },
};

export async function checkPlayground(browser) {
  const server = await servePlayground();
  for (const [name, step] of Object.entries(STEPS)) {
    await check(`playground: ${name}`, () =>
      withPage(browser, server.url, async (page) => {
        await shows(page, '#status', /optimal.*cold start/);
        await step(page);
      }),
    );
  }
  await server.close();
}
