import assert from 'node:assert/strict';
import { servePlayground } from '../playground/serve.js';
import { screenshot, withPage } from './browser.js';
import { check } from './harness.js';

const shows = (page, id, text) => page.locator(id).filter({ hasText: text }).waitFor();

const STEPS = {
  async 'dragging a slider moves the solution, from a warm start'(page) {
    await screenshot(page, 'playground');
    const before = await page.locator('#plot').innerHTML();
    const { x, y, width, height } = await page.getByRole('slider').first().boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width, y + height / 2, { steps: 10 });
    await page.mouse.up();
    // A disc of radius 2 holds the free minimum, (1, 1).
    await shows(page, '#summary', /\nx +(1|0\.9999\d+|1\.0000\d+)\n[^]*disc .* -2 .* slack/);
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
      ['Hanging chain', 'h[0]'],
    ]) {
      await page.selectOption('#example', name);
      await shows(page, '#summary', row);
      await screenshot(page, `playground-${row[0]}`);
      assert.equal(await page.locator('#status b').textContent(), 'optimal');
    }
  },
  async 'an edited model runs, and a mistake in one is shown'(page) {
    const source = await page.inputValue('#source');
    await page.fill('#source', source.replace('.minimize', '.minimise'));
    await page.click('#run');
    await shows(page, '#error', 'minimise');
    await page.fill('#source', source.replace("'disc'", "'<b>edited</b>'"));
    await page.press('#source', 'Control+Enter');
    await shows(page, '#summary', '<b>edited</b>');
    assert.ok(await page.isHidden('#error'));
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
