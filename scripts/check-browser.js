// Tests the library, the report and the playground in Chromium.
// SCREENSHOTS=FOLDER keeps a picture of each page.
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import './build-page.js';
import './build-wasm.js';
import { bundleForBrowser, bundleForNode, root } from './bundle.js';
import { launchChromium } from './checks/browser.js';
import { checkBundlers } from './checks/bundlers.js';
import { checkEngine } from './checks/engine.js';
import { temporaryFolder } from './checks/harness.js';
import { checkPlayground } from './checks/playground.js';
import { checkReports } from './checks/reports.js';

// Laid out as an install would be, so that bundlers go through the export conditions.
const project = temporaryFolder();
const installed = join(project, 'node_modules/sharpopt');
await bundleForNode(join(installed, 'dist'));
await bundleForBrowser(join(installed, 'dist'));
cpSync(join(root, 'package.json'), join(installed, 'package.json'));
symlinkSync(join(root, 'node_modules'), join(installed, 'node_modules'));

const browser = await launchChromium();
try {
  await checkReports(browser, project);
  await checkPlayground(browser);
  await checkBundlers(browser, project);
  await checkEngine(browser, project);
} finally {
  await browser.close();
}
