import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, extname, join } from 'node:path';
import { chromium } from 'playwright-core';

/** A laptop and a phone. */
const WIDTHS = [1280, 390];
const TYPES = { '.html': 'text/html; charset=utf-8', '.wasm': 'application/wasm' };

export function launchChromium() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.CHROMIUM || onPath.find(existsSync);
  if (!executablePath) throw new Error('Install chromium, or set CHROMIUM to its path.');
  // Beside Playwright's own flags, these keep Chromium from calling home.
  const offline = ['--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  return chromium.launch({ executablePath, args: ['--disable-gpu', ...offline] });
}

/** Gives `work` a page at that address, and fails if the page logs or throws an error. */
export async function withPage(browser, url, work) {
  const page = await browser.newPage({ viewport: { width: WIDTHS[0], height: 900 } });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) errors.push(message.text());
  });
  page.on('request', (request) => {
    const isOwn =
      request.url() === url || /^(blob:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url());
    if (!isOwn) errors.push(`The page asked for ${request.url()}`);
  });
  try {
    await page.goto(url);
    await work(page);
  } finally {
    await page.close();
    assert.deepEqual(errors, []);
  }
}

/** Checks the page at each width, and saves its pictures under the name if SCREENSHOTS is a folder. */
export async function checkLayout(page, name) {
  const folder = process.env.SCREENSHOTS;
  for (const width of WIDTHS.toReversed()) {
    await page.setViewportSize({ width, height: 900 });
    await page.waitForFunction(plotsFit);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    const path = folder && name && join(folder, `${name}-${width}.png`);
    if (path) await page.screenshot({ path, fullPage: true });
  }
}

/** Whether each plot is drawn at the width it has, so that its text is not shrunk. */
function plotsFit() {
  const holders = [...document.querySelectorAll('figure > div, #plot')];
  return holders
    .filter((holder) => holder.checkVisibility())
    .every((holder) => holder.querySelector('svg')?.width.baseVal.value === holder.clientWidth);
}

/** Serves a folder on loopback, with the same headers on every file. */
export async function serveFolder(folder, headers) {
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, 'http://127.0.0.1');
    const file = join(folder, pathname === '/' ? 'index.html' : pathname);
    if (!existsSync(file)) return void response.writeHead(204).end();
    const type = TYPES[extname(file)] ?? 'text/javascript; charset=utf-8';
    response.writeHead(200, { ...headers, 'content-type': type });
    response.end(readFileSync(file));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close() };
}
