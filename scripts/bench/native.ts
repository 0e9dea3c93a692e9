// The programs of native/: drivers for Ipopt and Ceres, and a checker that shares no code with sharpopt.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { AMPLE_TIME, BenchError, progress, runJson, type Bench, type Folders } from './bench.js';

const SOURCES = 'scripts/bench/native';
const CERES_PACKAGES = ['g++', 'libceres-dev'];
const PACKAGES = ['gcc', 'coinor-libipopt-dev', 'libamplsolver-dev', 'libopenblas0-serial'];
/** AMPL's solve codes below this one mean solved. */
const FIRST_FAILURE_CODE = 100;

export interface IpoptAnswer {
  readonly n: number;
  readonly m: number;
  readonly status: string;
  readonly iterations: number;
  readonly readSeconds: number;
  readonly bestSeconds: number;
  readonly medianSeconds: number;
}

/** What the AMPL Solver Library makes of an answer. What it cannot compute is NaN. */
export interface Check {
  readonly isClaimed: boolean;
  readonly objective: number;
  readonly violation: number;
  /** The largest of violation, relative stationarity and complementarity. */
  readonly error: number;
}

/** The version of an installed Debian package. */
export function packageVersion(name: string): string | undefined {
  const format = '--showformat=${db:Status-Status} ${Version}\n';
  const { stdout } = spawnSync('dpkg-query', ['--show', format, name], { encoding: 'utf8' });
  return stdout?.match(/^installed (.*)$/m)?.[1];
}

/** Compiles the programs unless that has been done, and returns their folder. */
export function buildNative({ root, cache }: Folders): string {
  const [checker, driver] = ['check_sol.c', 'ipopt_nl.c'].map((file) => join(root, SOURCES, file));
  const folder = folderFor(cache, PACKAGES, [checker, driver]);
  if (existsSync(join(folder, 'ipopt_nl'))) return folder;

  progress('compiling the Ipopt driver');
  const gcc = (...args: string[]): string => execFileSync('gcc', args, { encoding: 'utf8' }).trim();
  const shared = ['-O2', '-I/usr/include/ampl-netlib-solvers', '-lamplsolver', '-lm'];
  // Whatever BLAS the system prefers, Ipopt gets the optimised one with a single thread.
  const blas = `-Wl,--disable-new-dtags,-rpath,/usr/lib/${gcc('-dumpmachine')}/openblas-serial`;
  gcc(checker, '-o', join(folder, 'check_sol'), ...shared);
  gcc(driver, '-o', join(folder, 'ipopt_nl'), '-I/usr/include/coin', '-lipopt', blas, ...shared);
  return folder;
}

/** Like `buildNative`, but returns the program itself. */
export function buildCeres({ root, cache }: Folders): string {
  const source = join(root, SOURCES, 'ceres_fit.cc');
  const program = join(folderFor(cache, CERES_PACKAGES, [source]), 'ceres_fit');
  if (existsSync(program)) return program;
  progress('compiling the Ceres driver');
  const flags = ['-O3', '-DNDEBUG', '-std=c++17', '-I/usr/include/eigen3', '-lceres', '-lglog'];
  execFileSync('g++', [source, '-o', program, ...flags]);
  return program;
}

/** Where these versions of the packages and sources are compiled. */
function folderFor(cache: string, packages: readonly string[], sources: readonly string[]): string {
  const missing = packages.filter((name) => !packageVersion(name));
  if (missing.length > 0) {
    throw new BenchError(
      `The benchmarks need Debian or Ubuntu, and their peers: sudo apt-get install ${missing.join(' ')}`,
    );
  }
  const hash = createHash('sha256').update(packages.map(packageVersion).join());
  for (const source of sources) hash.update(readFileSync(source));
  const folder = join(cache, hash.digest('hex'));
  mkdirSync(folder, { recursive: true });
  return folder;
}

export function runIpopt(
  { native }: Bench,
  job: { file: string; sol: string; timeLimit: number; repeat?: number },
): IpoptAnswer | undefined {
  const { file, sol, timeLimit, repeat = 1 } = job;
  const args = [file, '--sol', sol, '--time-limit', `${timeLimit}`, '--repeat', `${repeat}`];
  return runJson(join(native, 'ipopt_nl'), args, timeLimit);
}

/** Checks a `.sol` file and removes it, so that it cannot pass for the next solver's. */
export function checkSolution({ native }: Bench, file: string, sol: string): Check {
  const seen = existsSync(sol)
    ? runJson<Record<string, number | null>>(join(native, 'check_sol'), [file, sol], AMPLE_TIME)
    : undefined;
  rmSync(sol, { force: true });
  const read = (key: string): number => seen?.[key] ?? NaN;
  return {
    isClaimed: read('solveResult') < FIRST_FAILURE_CODE,
    objective: read('objective'),
    violation: read('violation'),
    error: Math.max(read('violation'), read('stationarity'), read('complementarity')),
  };
}
