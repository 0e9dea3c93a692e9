import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { BenchError, type Bench, type Folders, type Run, type Settings } from './bench.js';
import { filesIn } from './files.js';
import { describeMachine } from './machine.js';
import { buildNative } from './native.js';
import { performanceProfile } from './profile.js';
import type { RaceSet } from './race.js';
import { raceReport, splitReport } from './race-report.js';
import { dynamics } from './sections/dynamics.js';
import { boxes } from './sections/boxes.js';
import { fits } from './sections/fits.js';
import { growth } from './sections/growth.js';
import { nist } from './sections/nist.js';
import { nistWithoutStarts } from './sections/nist-starts.js';
import { raceFolder, raceModels } from './sections/races.js';
import { resolves } from './sections/resolves.js';
import { startUp } from './sections/start-up.js';
import { tables } from './sections/tables.js';
import { variants } from './sections/variants.js';
import { warmStarts } from './sections/warm-starts.js';

const BESIDE_IPOPT = ['models', 'folders', 'resolves'];
const DEFAULT_SECTIONS = [...BESIDE_IPOPT, 'start-up', 'growth', 'fits', 'warm-starts'];
const SECTIONS = [...DEFAULT_SECTIONS, 'tables', 'variants', 'nist', 'boxes', 'dynamics'];
/** The sections that run on the folders given, and the files that each reads. */
const ENDINGS: Readonly<Record<string, string>> = {
  folders: '.nl',
  variants: '.nl',
  nist: '.dat',
  dynamics: '.json',
  boxes: '.nl',
};

interface Flags extends Settings {
  readonly only: readonly string[];
  readonly profile?: string;
}

function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a positive number.');
}

function count(text: string): number {
  if (Number.isInteger(positive(text))) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

function sections(text: string): string[] {
  const names = text.split(',');
  if (names.every((name) => SECTIONS.includes(name))) return names;
  throw new InvalidArgumentError(`Choose from ${SECTIONS.join(', ')}.`);
}

function command(): Command {
  return new Command('npm run bench --')
    .description(
      'Times sharpopt beside Ipopt and Ceres. Markdown goes to stdout, and progress to stderr.',
    )
    .argument(
      '[folders...]',
      'of .nl files for the sections folders, variants and boxes, of .dat files for nist, or with fits.json for dynamics',
    )
    .addOption(
      new Option('--only <sections>', `the sections to run, of ${SECTIONS.join(', ')}`)
        .argParser(sections)
        .default(DEFAULT_SECTIONS, DEFAULT_SECTIONS.join(',')),
    )
    .option('--runs <count>', 'fresh processes for each problem and solver', count, 3)
    .option('--time-limit <seconds>', 'for each solve of a race or a variant', positive, 20)
    .option('--profile <file.svg>', 'draw a performance profile of the races')
    .option('--no-split', "skip the extra runs that split sharpopt's time")
    .option('--quick', 'tiny sizes and few re-solves, to try the suite out');
}

function print(...blocks: string[]): void {
  for (const block of blocks) console.log(`${block}\n`);
}

/** Mistakes in the arguments should not wait for the end of a long run. */
function checkArguments({ only, profile }: Flags, paths: readonly string[]): void {
  const readers = only.filter((section) => section in ENDINGS);
  if (paths.length > 0 && readers.length === 0) {
    throw new BenchError(
      `To use a folder, add one of ${Object.keys(ENDINGS).join(', ')} to --only.`,
    );
  }
  for (const section of readers) {
    if (paths.length === 0 && !DEFAULT_SECTIONS.includes(section)) {
      throw new BenchError(`The section ${section} needs a folder of ${ENDINGS[section]} files.`);
    }
    for (const path of paths) filesIn(path, ENDINGS[section]);
  }
  if (profile && !only.includes('models') && !(only.includes('folders') && paths.length > 0)) {
    throw new BenchError('A profile needs the section models or a folder of .nl files.');
  }
}

function runBesideIpopt(bench: Bench, { only, profile }: Flags, paths: readonly string[]): void {
  if (profile) mkdirSync(dirname(profile), { recursive: true });
  const sets: RaceSet[] = [];
  const report = (set: RaceSet): void => {
    sets.push(set);
    print(...raceReport(set, bench), ...splitReport(set));
  };
  if (only.includes('models')) report(raceModels(bench));
  if (only.includes('folders')) for (const path of paths) report(raceFolder(bench, path));
  if (profile) writeFileSync(profile, performanceProfile(sets));
  if (only.includes('resolves')) print(...resolves(bench));
}

function run(folders: Folders, flags: Flags, paths: readonly string[]): void {
  const chosen = (section: string): boolean => flags.only.includes(section);
  checkArguments(flags, paths);
  const bench: Run = { ...folders, ...flags };
  const native = BESIDE_IPOPT.some(chosen) ? buildNative(folders) : undefined;

  print(describeMachine(bench));
  if (native) runBesideIpopt({ ...bench, native }, flags, paths);
  if (chosen('start-up')) print(...startUp(bench));
  if (chosen('growth')) print(...growth(bench));
  if (chosen('fits')) print(...fits(bench));
  if (chosen('tables')) print(...tables(bench));
  if (chosen('dynamics')) print(...dynamics(bench, paths));
  if (chosen('warm-starts')) print(...warmStarts(bench));
  if (chosen('variants')) for (const path of paths) print(...variants(bench, path));
  if (chosen('boxes')) for (const path of paths) print(...boxes(bench, path));
  if (chosen('nist'))
    for (const path of paths) print(...nist(path), ...nistWithoutStarts(bench, path));
}

export function main(folders: Folders): void {
  const program = command().parse();
  try {
    run(folders, program.opts<Flags>(), program.args);
  } catch (error) {
    if (!(error instanceof BenchError)) throw error;
    program.error(error.message, { exitCode: 2 });
  }
}
