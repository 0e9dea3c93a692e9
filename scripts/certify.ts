// Runs `exact` on a folder of .nl files, and compares it with the folder's reference.csv from Ipopt.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Command } from 'commander';
import type { Result } from 'sharpopt';
import { readNlFile } from 'sharpopt/nl';
import { formatNumber, formatTable } from '../src/table.js';

/** Objectives that differ by more than this share belong to different optima. */
const DIFFERENT_OPTIMUM = 1e-3;
/** Ipopt relaxes each bound and limit by this share of its size, and then allows as much violation. */
const IPOPT_RELAXATION = 1e-8;
/** The upper ends of the classes of size that the summary counts by. */
const SIZES = [5, 10, 20, 50, 100, Infinity];

type Comparison = 'none' | 'agrees' | 'improves' | 'within relaxation' | 'CONTRADICTS';

interface Outcome {
  readonly name: string;
  readonly variables: number;
  readonly result: Result;
  readonly comparison: Comparison;
}

const command = new Command('certify')
  .argument('<folder>')
  .option('--time-limit <seconds>', 'for each problem', Number, 20)
  .option('--min-variables <count>', 'skip smaller problems', Number, 0)
  .option('--max-variables <count>', 'skip larger problems', Number, 10)
  .option('--only <names>', 'separated by commas', (list) => list.split(','))
  .parse();
const [folder] = command.args;
const { timeLimit, minVariables, maxVariables, only } = command.opts<{
  timeLimit: number;
  minVariables: number;
  maxVariables: number;
  only?: string[];
}>();

function readReference(): Map<string, number> {
  const path = join(folder, 'reference.csv');
  const lines = existsSync(path) ? readFileSync(path, 'utf8').trim().split(/\r?\n/) : [];
  const rows = lines.map((line) => line.split(',')).filter(([, , verified]) => verified === 'true');
  return new Map(rows.map(([name, , , objective]) => [name, Number(objective)]));
}

/** The second line of a .nl file starts with it, in text and binary files alike. */
function variableCount(path: string): number {
  return parseInt(readFileSync(path, 'latin1').split('\n', 2)[1], 10);
}

/** The bound that is proved when bounds and limits are relaxed as Ipopt relaxes them. */
function relaxedBound(path: string): number | undefined {
  const model = readNlFile(path);
  const room = (end: number): number => IPOPT_RELAXATION * Math.max(1, Math.abs(end));
  const { variables, constraints } = model.definition();
  for (const variable of variables) {
    const { lower, upper } = variable;
    variable.set({ lower: lower - room(lower), upper: upper + room(upper) });
  }
  for (const constraint of constraints) {
    const [lower, upper] = [constraint.lower, constraint.upper] as number[];
    Object.assign(constraint, { lower: lower - room(lower), upper: upper + room(upper) });
  }
  return model.solve({ method: 'exact', timeLimit }).certificate?.bound;
}

function compare(path: string, result: Result, sense: number, reference?: number): Comparison {
  if (reference === undefined) return 'none';
  const beats = (bound?: number): boolean => bound !== undefined && sense * (reference - bound) < 0;
  if (result.status === 'infeasible' && result.message.startsWith('Proved')) return 'CONTRADICTS';
  if (beats(result.certificate?.bound)) {
    const relaxed = relaxedBound(path);
    return relaxed === undefined || beats(relaxed) ? 'CONTRADICTS' : 'within relaxation';
  }
  const gain = (sense * (reference - result.objective)) / Math.max(1, Math.abs(reference));
  const isFeasible = result.violation <= 1e-6 && result.status !== 'unbounded';
  return isFeasible && gain > DIFFERENT_OPTIMUM ? 'improves' : 'agrees';
}

function isCertified({ result }: Outcome): boolean {
  return result.status === 'optimal' && result.certificate !== undefined;
}

function hasOpenBounds({ result }: Outcome): boolean {
  return result.message.includes('give finite bounds') || result.status === 'unbounded';
}

function summarise(outcomes: readonly Outcome[]): string {
  const tests: Record<string, (outcome: Outcome) => boolean> = {
    problems: () => true,
    certified: isCertified,
    'in 1 s': (outcome) => isCertified(outcome) && outcome.result.seconds.total <= 1,
    'open bounds': hasOpenBounds,
    'better than Ipopt': ({ comparison }) => comparison === 'improves',
    "within Ipopt's relaxation": ({ comparison }) => comparison === 'within relaxation',
    contradictions: ({ comparison }) => comparison === 'CONTRADICTS',
  };
  const row = (label: string, group: readonly Outcome[]): string[] => [
    label,
    ...Object.values(tests).map((test) => String(group.filter(test).length)),
  ];
  const rows = SIZES.flatMap((most, k) => {
    const least = (SIZES[k - 1] ?? 0) + 1;
    const group = outcomes.filter(({ variables }) => least <= variables && variables <= most);
    return group.length > 0 ? [row(`${least} to ${most}`, group)] : [];
  });
  return formatTable([['variables', ...Object.keys(tests)], ...rows, row('all', outcomes)]);
}

const references = readReference();
const outcomes: Outcome[] = [];
for (const file of readdirSync(folder).sort()) {
  const path = join(folder, file);
  const name = basename(file, '.nl');
  if (!file.endsWith('.nl') || (only && !only.includes(name))) continue;
  const variables = variableCount(path);
  if (variables < minVariables || variables > maxVariables) continue;
  const model = readNlFile(path);
  const result = model.solve({ method: 'exact', timeLimit });
  const comparison = compare(path, result, model.compile().sense, references.get(name));
  outcomes.push({ name, variables, result, comparison });
  console.log(
    name.padEnd(26),
    String(variables).padStart(4),
    result.status.padEnd(16),
    formatNumber(result.objective).padEnd(16),
    `gap ${result.certificate?.gap.toExponential(1) ?? 'none'}`.padEnd(13),
    `${result.seconds.total.toFixed(2)} s`.padStart(8),
    comparison,
  );
}
console.log(`\n${summarise(outcomes)}`);
process.exitCode = outcomes.some(({ comparison }) => comparison === 'CONTRADICTS') ? 1 : 0;
