import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build as esbuild } from 'esbuild';
import { build as vite } from 'vite';
import { root } from '../bundle.js';
import { serveFolder, withPage } from './browser.js';
import { check } from './harness.js';

const STRICT = { 'content-security-policy': "default-src 'none'; script-src 'self'" };

/** Bytes, gzipped, of a program that solves one small model with the lite build. */
const LITE_BUDGET = 166_000;

/** Neither has an alias, a define, a polyfill or a plugin. */
const BUNDLERS = {
  async esbuild(app, outdir) {
    const entryPoints = [join(app, 'main.js'), join(app, 'worker.js')];
    const { warnings } = await esbuild({ entryPoints, outdir, bundle: true, format: 'esm' });
    cpSync(join(app, 'index.html'), join(outdir, 'index.html'));
    assert.deepEqual(warnings, []);
  },
  async Vite(app, outDir) {
    await vite({ root: app, configFile: false, logLevel: 'error', build: { outDir } });
  },
};

/** `project` has the package in its node_modules. */
export async function checkBundlers(browser, project) {
  const app = join(project, 'app');
  cpSync(join(root, 'scripts/checks/app'), app, { recursive: true });
  for (const [name, bundle] of Object.entries(BUNDLERS)) {
    const site = join(project, name);
    await check(`${name} bundles the library`, () => bundle(app, site));
    await check(`${name}: main thread, worker and abort`, () => checkSite(browser, site, false));
    await check(`${name}: the same under a strict policy`, () => checkSite(browser, site, true));
  }
  await check('the lite build is small, solves, and says what it lacks', () =>
    checkLite(browser, app),
  );
}

async function checkLite(browser, app) {
  const { outputFiles } = await esbuild({
    entryPoints: [join(app, 'small.js')],
    conditions: ['sharpopt-lite'],
    bundle: true,
    minify: true,
    write: false,
  });
  const [{ text }] = outputFiles;
  const size = gzipSync(text).length;
  assert.ok(size <= LITE_BUDGET, `${size} bytes`);
  await withPage(browser, 'about:blank', async (page) => {
    await page.addScriptTag({ content: text });
    const [local, global, integer] = await page.evaluate(() => globalThis.outcome);
    assert.equal(local, '2.2500');
    assert.match(global, /^OptionError: .*no method exact.*sharpopt-lite/);
    assert.match(integer, /^OptionError: .*integer variables.*sharpopt-lite/);
  });
}

async function checkSite(browser, site, isStrict) {
  const server = await serveFolder(site, isStrict ? STRICT : {});
  const solved = {
    statuses: ['optimal', 'optimal'],
    objectives: [12, 85_995_175],
    canEvaluate: !isStrict,
    canCompileWasm: !isStrict,
  };
  try {
    await withPage(browser, server.url, async (page) => {
      assert.deepEqual(await page.evaluate(() => globalThis.outcome), {
        mainThread: solved,
        worker: solved,
        abort: { status: 'aborted', hasPoint: true },
      });
    });
  } finally {
    server.close();
  }
}
