import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { BenchError, type Bench, type Folders, type Settings } from './bench.js';
import { describeMachine } from './machine.js';
import { buildNative } from './native.js';
import { performanceProfile } from './profile.js';
import type { RaceSet } from './race.js';
import { raceReport, splitReport } from './race-report.js';
import { growth } from './sections/growth.js';
import { nlFiles, raceFolder, raceModels } from './sections/races.js';
import { resolves } from './sections/resolves.js';
import { warmStarts } from './sections/warm-starts.js';

const SECTIONS = ['models', 'folders', 'resolves', 'growth', 'warm-starts'];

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
    .description('Times sharpopt beside Ipopt. Markdown goes to stdout, and progress to stderr.')
    .argument('[folders...]', 'folders of .nl files to race on')
    .addOption(
      new Option('--only <sections>', 'the sections to run')
        .argParser(sections)
        .default(SECTIONS, SECTIONS.join(',')),
    )
    .option('--runs <count>', 'fresh processes for each problem and solver', count, 3)
    .option('--time-limit <seconds>', 'for each solve of a race', positive, 20)
    .option('--profile <file.svg>', 'draw a performance profile of the races')
    .option('--no-split', "skip the extra runs that split sharpopt's time")
    .option('--quick', 'tiny sizes and few re-solves, to try the suite out');
}

function print(...blocks: string[]): void {
  for (const block of blocks) console.log(`${block}\n`);
}

function run(folders: Folders, flags: Flags, paths: readonly string[]): void {
  const chosen = (section: string): boolean => flags.only.includes(section);
  const raced = chosen('folders') ? paths : [];
  // Mistakes in the arguments should not wait for the end of a long run.
  raced.forEach(nlFiles);
  if (paths.length > raced.length)
    throw new BenchError('Add folders to --only to race on folders.');
  if (flags.profile && !chosen('models') && raced.length === 0) {
    throw new BenchError('A profile needs the section models or a folder of .nl files.');
  }
  if (flags.profile) mkdirSync(dirname(flags.profile), { recursive: true });
  const bench: Bench = { ...folders, ...flags, native: buildNative(folders) };

  print(describeMachine(bench));
  const sets: RaceSet[] = [];
  const report = (set: RaceSet): void => {
    sets.push(set);
    print(...raceReport(set, bench), ...splitReport(set));
  };
  if (chosen('models')) report(raceModels(bench));
  for (const path of raced) report(raceFolder(bench, path));
  if (flags.profile) writeFileSync(flags.profile, performanceProfile(sets));
  if (chosen('resolves')) print(...resolves(bench));
  if (chosen('growth')) print(...growth(bench));
  if (chosen('warm-starts')) print(...warmStarts(bench));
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
