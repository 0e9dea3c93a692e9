import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { build as esbuild } from 'esbuild';
import { build as vite } from 'vite';
import { root } from '../bundle.js';
import { serveFolder, withPage } from './browser.js';
import { check, writeFiles } from './harness.js';

const PAGE = {
  'index.html':
    '<!doctype html><title>HiGHS</title><script type="module" src="./main.js"></script>',
  'main.js': `
    import { Model } from 'sharpopt';
    import { highs } from 'sharpopt/highs';
    const model = new Model();
    const [x, y] = model.vars('x', 2, { integer: true, lower: 0 });
    model.maximize(x.mul(5).add(y.mul(4))).lessEqual(x.mul(6).add(y.mul(4)), 25).lessEqual(x.add(y.mul(2)), 6);
    globalThis.outcome = highs({ locateFile: () => '/solver.wasm' }).then((engine) => {
      const { objective, message } = model.solve({ engine });
      return { objective, message };
    });`,
};

/** The package highs imports Node's modules where it finds itself in Node, which esbuild has to be told. */
const BUNDLERS = {
  async esbuild(app, outdir) {
    const entryPoints = [join(app, 'main.js')];
    await esbuild({ entryPoints, outdir, bundle: true, format: 'esm', external: ['node:*'] });
    cpSync(join(app, 'index.html'), join(outdir, 'index.html'));
  },
  Vite: (app, outDir) =>
    vite({ root: app, configFile: false, logLevel: 'error', build: { outDir } }),
};

/** `project` has the package in its node_modules. */
export async function checkEngine(browser, project) {
  const app = join(project, 'engine');
  writeFiles(app, PAGE);
  for (const [name, bundle] of Object.entries(BUNDLERS)) {
    await check(`${name}: HiGHS solves in a page`, async () => {
      const site = join(project, `engine-${name}`);
      await bundle(app, site);
      cpSync(join(root, 'node_modules/highs/build/highs.wasm'), join(site, 'solver.wasm'));
      const server = await serveFolder(site, {});
      await withPage(browser, server.url, async (page) => {
        const { objective, message } = await page.evaluate(() => globalThis.outcome);
        assert.equal(objective, 20);
        assert.match(message, /is HiGHS's/);
      }).finally(server.close);
    });
  }
}
