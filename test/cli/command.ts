import { spawn } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, inject } from 'vitest';
import { bundleForNode, root } from '../../scripts/bundle.js';

const HEADER = `import { Model, expr, sum } from 'sharpopt';\nconst model = new Model();\n`;

export const moduleOf = (body: string) => `${HEADER}${body}\n`;

/** Its optimum is 8 at (2, 2), with λ = −4. */
export const SIMPLE = moduleOf(`const [x, y] = model.vars('x', 2, { start: 1 });
export default model.minimize(expr\`\${x}^2 + \${y}^2\`).equal(x.add(y), 4, { name: 'total' });`);

export const INFEASIBLE = moduleOf(`const x = model.var('x', { start: 1 });
export default model.minimize(x).equal(x.pow(2), -1, { name: 'impossible' });`);

// A build of its own, far from the models, so that no test leans on dist/ or on an install.
// The test files that one worker runs share it.
const scratch = mkdtempSync(join(inject('scratch'), 'cli-'));
await bundleForNode(join(scratch, 'package/dist'));
cpSync(join(root, 'package.json'), join(scratch, 'package/package.json'));
symlinkSync(join(root, 'node_modules'), join(scratch, 'package/node_modules'), 'junction');
symlinkSync('dist/cli.cjs', join(scratch, 'package/ipopt'));

export const distFolder = () => join(scratch, 'package/dist');

export function folderWith(files: Record<string, string> = {}) {
  const folder = mkdtempSync(join(scratch, 'work #'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export function start(cwd: string, args: string[], env = {}, command = 'dist/cli.cjs') {
  const bin = join(scratch, 'package', command);
  const child = spawn(process.execPath, [bin, ...args], { cwd, env: { ...process.env, ...env } });
  const printed = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (printed.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (printed.stderr += text));
  const ended = new Promise<typeof printed & { code: number | null }>((resolve) =>
    child.on('close', (code) => resolve({ ...printed, code })),
  );
  return { child, ended };
}

export const sharpopt = (cwd: string, ...args: string[]) => start(cwd, args).ended;

export const ipopt = (cwd: string, args: string[], env = {}) =>
  start(cwd, args, env, 'ipopt').ended;

export async function expectRefusal(run: ReturnType<typeof sharpopt>, cause: string | RegExp) {
  const { code, stdout, stderr } = await run;
  expect(stderr).toMatch(cause);
  expect(stderr).toMatch(/^sharpopt: .+\n$/);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
}
