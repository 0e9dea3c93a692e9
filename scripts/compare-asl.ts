// Compares values and derivatives with the AMPL Solver Library's, on every .nl file in a folder.
// Needs Debian's gjh-asl-json.  Usage: npx tsx scripts/compare-asl.ts FOLDER
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SharpoptError } from '../src/errors.js';
import { readNl } from '../src/nl/browser.js';
import type { Problem } from '../src/problem/problem.js';
import { hessianTimes, jacobianTimes } from '../test/compile/products.js';

/** Relative to the sizes of what is added up. The two differ in their order of operations. */
const TOLERANCE = 1e-9;
const ASL_TIMEOUT_MS = 120_000;

type Entries = Record<string, number>;

interface Evaluations {
  'objective function'?: Record<
    string,
    { value: number; gradient: Entries; 'lagrangian hessian': Entries }
  >;
  constraints?: Entries;
  "constraints' jacobian"?: Entries;
}

/** Evenly spread in (0, 1), and the same on every run. */
function spread(index: number): number {
  return ((index + 1) * 0.6180339887498949) % 1;
}

/** Near the start but off it, since starts are often points where most terms vanish. */
function pointNearStart({ start, lower, upper }: Problem): Float64Array {
  return start.map((value, i) => {
    const inside = Math.min(Math.max(value, lower[i]), upper[i]);
    const step = 0.05 * spread(i) * Math.min(Math.abs(inside) || 1, upper[i] - lower[i]);
    return inside + step <= upper[i] ? inside + step : inside - step;
  });
}

/** A segment of starting values, which overrides any earlier one in the file. */
function segment(key: string, values: Float64Array, isBinary: boolean): Buffer {
  if (values.length === 0) return Buffer.alloc(0);
  if (!isBinary) {
    const lines = Array.from(values, (value, i) => `${i} ${value}\n`);
    return Buffer.from(`${key}${values.length}\n${lines.join('')}`);
  }
  const bytes = Buffer.alloc(5 + 12 * values.length, key);
  bytes.writeInt32LE(values.length, 1);
  values.forEach((value, i) => bytes.writeDoubleLE(value, bytes.writeInt32LE(i, 5 + 12 * i)));
  return bytes;
}

function askAsl(file: Buffer, x: Float64Array, multipliers: Float64Array): Evaluations | string {
  const folder = mkdtempSync(join(tmpdir(), 'compare-asl-'));
  try {
    const isBinary = file.toString('latin1', 0, 1) === 'b';
    const parts = [file, segment('x', x, isBinary), segment('d', multipliers, isBinary)];
    if (!isBinary && file.at(-1) !== 10) parts.splice(1, 0, Buffer.from('\n'));
    writeFileSync(join(folder, 'stub.nl'), Buffer.concat(parts));
    const run = spawnSync('gjh_asl_json', ['stub.nl'], { cwd: folder, timeout: ASL_TIMEOUT_MS });
    if (run.error) throw run.error;
    if (run.status !== 0) return `${run.stderr}${run.stdout}`.trim().split('\n')[0];
    const text = readFileSync(join(folder, 'stub.json'), 'utf8');
    const json = text.replace(/Infinity/g, '1e999').replace(/-?NaN/g, '1e999');
    return JSON.parse(json)['initial evaluations'] as Evaluations;
  } catch (error) {
    if (error instanceof SyntaxError) return 'its output is not JSON';
    throw error;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The error of `ours` as the product of the entries "row_column" with a vector. */
function productError(entries: Entries, vector: Float64Array, ours: Float64Array): number {
  const theirs = new Float64Array(ours.length);
  const sizes = new Float64Array(ours.length);
  for (const [key, value] of Object.entries(entries)) {
    const [row, column] = key.split('_').map(Number);
    theirs[row] += value * vector[column];
    sizes[row] += Math.abs(value * vector[column]);
  }
  return ours.reduce((worst, v, i) => Math.max(worst, error(v, theirs[i], sizes[i])), 0);
}

function vectorError(entries: Entries, ours: Float64Array): number {
  return ours.reduce((worst, value, i) => Math.max(worst, error(value, entries[i] ?? 0)), 0);
}

function error(ours: number, theirs: number, size: number = Math.abs(theirs)): number {
  if (!Number.isFinite(ours) && !Number.isFinite(theirs)) return 0;
  return Math.abs(ours - theirs) / Math.max(size, 1);
}

function errors(problem: Problem, x: Float64Array, y: Float64Array, asl: Evaluations): Entries {
  const direction = x.map((_, i) => 0.5 + spread(7 * i));
  const values = new Float64Array(problem.constraintCount);
  const gradient = new Float64Array(x.length);
  problem.constraints(x, values);
  problem.gradient(x, gradient);
  const jacobian = asl["constraints' jacobian"] ?? {};
  const result: Entries = {
    constraints: vectorError(asl.constraints ?? {}, values),
    jacobian: productError(jacobian, direction, jacobianTimes(problem, x, direction)),
  };
  const objective = asl['objective function']?.[0];
  if (!objective) return result;
  const curvature = hessianTimes(problem, x, 1, y, direction);
  return {
    ...result,
    objective: error(problem.objective(x), objective.value),
    gradient: vectorError(objective.gradient, gradient),
    hessian: productError(objective['lagrangian hessian'], direction, curvature),
  };
}

function compare(path: string): [outcome: string, detail?: string] {
  const file = readFileSync(path);
  let problem: Problem;
  try {
    problem = readNl(file).compile();
  } catch (failure) {
    if (failure instanceof SharpoptError) return ['refused', failure.message];
    throw failure;
  }
  const x = pointNearStart(problem);
  const multipliers = problem.startMultipliers.map((_, i) => 2 * spread(3 * i) - 1);
  const asl = askAsl(file, x, multipliers);
  if (typeof asl === 'string') {
    return ['no reference', `${asl} | ours: ${problem.explainUndefined(x) ?? 'defined'}`];
  }
  const wrong = Object.entries(errors(problem, x, multipliers, asl))
    .filter(([, size]) => !(size <= TOLERANCE))
    .map(([name, size]) => `${name} ${size.toExponential(1)}`);
  return wrong.length > 0 ? ['disagree', wrong.join(', ')] : ['agree'];
}

const folder = process.argv[2];
if (!folder) {
  console.error('Usage: npx tsx scripts/compare-asl.ts FOLDER');
  process.exit(2);
}
const counts: Entries = {};
for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()) {
  if (!name.endsWith('.nl')) continue;
  const [outcome, detail] = compare(join(folder, name));
  counts[outcome] = (counts[outcome] ?? 0) + 1;
  if (detail) console.log(`${name}: ${outcome}: ${detail}`);
}
console.log(counts);
process.exitCode = counts.disagree || !counts.agree ? 1 : 0;
