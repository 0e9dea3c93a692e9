import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { join } from 'node:path';
import type { Run } from './bench.js';
import { table } from './format.js';
import { packageVersion } from './native.js';

export function describeMachine({ root, quick }: Run): string {
  const version = (folder: string): string =>
    JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8')).version;
  const commit = spawnSync('git', ['describe', '--always', '--dirty'], {
    cwd: root,
    encoding: 'utf8',
  }).stdout?.trim();
  const memory = (totalmem() / 2 ** 30).toFixed(0);
  const [ipopt, blas] = ['coinor-libipopt-dev', 'libopenblas0-serial'].map(packageVersion);
  const peer = `${ipopt} with MUMPS and serial OpenBLAS ${blas}, exact Hessians, tol 1e-8`;
  return table(
    ['Measured on', new Date().toISOString().slice(0, 10) + (quick ? ', with --quick' : '')],
    [
      ['Hardware', `${cpus()[0]?.model}, ${availableParallelism()} cores, ${memory} GiB`],
      ['Load average before', loadavg()[0].toFixed(2)],
      ['sharpopt', `${version('.')}${commit ? ` (${commit})` : ''}, default options`],
      ['Node', `${process.versions.node} on ${process.platform} ${process.arch}`],
      ['Ipopt', ipopt ? peer : 'Not installed'],
      ['nlopt-js', version('node_modules/nlopt-js')],
    ],
    2,
  );
}
