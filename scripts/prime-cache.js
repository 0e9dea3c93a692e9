// The command keeps the bytecode of its first solve. This gives it one that runs most of the solver.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const STAGES = 300;

export async function primeCache(dist) {
  const load = (name) => import(pathToFileURL(join(dist, name)));
  const [{ expr, Model, sum }, { writeNlFile }] = await Promise.all(
    ['index.js', 'nl.js'].map(load),
  );
  const model = new Model();
  const level = model.vars('level', STAGES, { start: 2e6, lower: 1e5 });
  const flow = model.vars('flow', STAGES, { start: 1e-3, lower: 0 });
  for (let i = 1; i < STAGES; i++) {
    model.equal(
      expr`${level[i - 1]} - ${level[i]}`,
      expr`3e9 * ${flow[i]}^2 * exp(-${level[i]} / 1e7)`,
    );
    model.lessEqual(flow[i], 2e-3);
  }
  model.lessEqual(level[0], 5e6).maximize(sum(flow, (item) => expr`log(${item}) + sin(${item})`));

  const folder = mkdtempSync(join(tmpdir(), 'sharpopt-'));
  try {
    writeNlFile(join(folder, 'model.nl'), model);
    const args = [join(dist, 'cli.cjs'), 'solve', 'model.nl', '--json', '--sol', 'model.sol'];
    execFileSync(process.execPath, args, { cwd: folder });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
