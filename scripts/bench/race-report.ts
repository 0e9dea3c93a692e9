import type { Settings } from './bench.js';
import { digits, plain, table, whole } from './format.js';
import { TOLERANCE, type Race, type RaceSet } from './race.js';
import { geometricMean } from './statistics.js';
import { SAME_OBJECTIVE, timeRatio, verdict, VERDICTS, type Attempt } from './verdict.js';
import type { Split } from './workers/split.js';

/** Seconds added to each time in the shifted mean: differences below this matter to few users. */
const SHIFT = 0.1;

const PHASES: Readonly<Record<keyof Split, string>> = {
  load: 'Read or build',
  compile: 'Compile',
  derivatives: 'Values and derivatives',
  analysis: 'Analyse',
  factor: 'Factor',
  solves: 'Triangular solves',
  rest: 'The rest',
};

export function timeOrMiss({ isVerified, seconds, status }: Attempt): string {
  return isVerified ? digits(seconds) : status;
}

function row(race: Race): string[] {
  const { ours, ipopt } = race;
  const outcome = verdict(race);
  const objectives = [ours, ipopt].map(({ cost }) => digits(cost * (race.answer?.sense ?? 1), 6));
  return [
    plain(race.name),
    outcome.endsWith('optimum') ? `${outcome}: ${objectives.join(' against ')}` : outcome,
    whole(race.variables),
    whole(race.constraints),
    `${whole(ours.steps)} / ${whole(ipopt.steps)}`,
    timeOrMiss(ours),
    timeOrMiss(ipopt),
    digits(timeRatio(race), 2),
  ];
}

function summary(races: readonly Race[], timeLimit: number): string {
  const tally = VERDICTS.flatMap((name) => {
    const { length } = races.filter((race) => verdict(race) === name);
    return length > 0 ? [`${name} ${length}`] : [];
  });
  const ratios = races.flatMap((race) => timeRatio(race) ?? []);
  const solvable = races.filter(({ ipopt }) => ipopt.isVerified);
  const charged = solvable.map(({ ours }) => (ours.isVerified ? ours.seconds : timeLimit));
  const peer = solvable.map(({ ipopt }) => ipopt.seconds);
  const shifted = geometricMean(charged, SHIFT) / geometricMean(peer, SHIFT);
  return [
    `- Of ${races.length} problems: ${tally.join(', ')}.`,
    `- Geometric mean of the ratio, over the ${ratios.length} with the same optimum: ` +
      `**${digits(geometricMean(ratios), 2)}**.`,
    `- Ratio of geometric means shifted by ${SHIFT} s, over the ${solvable.length} that Ipopt ` +
      `solves, where a miss of sharpopt's costs ${timeLimit} s and any verified optimum counts: ` +
      `**${digits(shifted, 2)}**.`,
    `- sharpopt is the faster on ${charged.filter((seconds, k) => seconds < peer[k]).length} of those.`,
  ].join('\n');
}

export function raceReport({ title, timed, races }: RaceSet, settings: Settings): string[] {
  const heading = ['Problem', 'Outcome', 'Variables', 'Constraints', "Steps / Ipopt's"];
  return [
    `## ${plain(title)}`,
    `${timed} Each time is the median of ${settings.runs} fresh processes. The ratio is ` +
      `sharpopt's time over Ipopt's, so below 1 is faster. An answer counts if the AMPL Solver ` +
      `Library confirms the KKT conditions to ${TOLERANCE.toExponential()}, and times are ` +
      `compared if the objectives agree to ${SAME_OBJECTIVE.toExponential()}.`,
    table([...heading, 'sharpopt (s)', 'Ipopt (s)', 'Ratio'], races.map(row), 2),
    summary(races, settings.timeLimit),
  ];
}

export function splitReport({ races }: RaceSet): string[] {
  const phases = Object.keys(PHASES) as (keyof Split)[];
  const rows = races.flatMap(({ name, split }) => {
    if (!split) return [];
    const total = phases.reduce((sum, phase) => sum + split[phase], 0);
    return [{ name: plain(name), shares: phases.map((phase) => split[phase] / total) }];
  });
  if (rows.length === 0) return [];
  const mean = phases.map((_, k) => rows.reduce((sum, r) => sum + r.shares[k], 0) / rows.length);
  return [
    "Where sharpopt's time goes, from one more run with stopwatches. Analyse, Factor and " +
      'Triangular solves make up the factorisation.',
    table(
      ['Problem', ...Object.values(PHASES)],
      [...rows, { name: '**Mean**', shares: mean }].map(({ name, shares }) => [
        name,
        ...shares.map((share) => `${whole(100 * share)}%`),
      ]),
    ),
  ];
}
