import { expect, test } from 'vitest';
import { performanceProfile, profileCurve } from '../../scripts/bench/profile.js';
import { raceReport } from '../../scripts/bench/race-report.js';
import { performanceRatio, timeRatio, verdict } from '../../scripts/bench/verdict.js';

const solved = (seconds: number, cost = 1) => ({
  status: 'optimal',
  isVerified: true,
  cost,
  seconds,
});
const missed = { status: 'stalled', isVerified: false, cost: 0, seconds: 0.001 };

const CASES = [
  { ours: solved(1), ipopt: solved(8), outcome: 'faster', ratio: 1 / 8, profile: [1, 8] },
  { ours: solved(2), ipopt: solved(1, 1.0001), outcome: 'slower', ratio: 2, profile: [2, 1] },
  { ours: solved(1, 2), ipopt: solved(8), outcome: 'worse optimum', profile: [Infinity, 1] },
  { ours: solved(8, 0), ipopt: solved(1), outcome: 'better optimum', profile: [1, Infinity] },
  { ours: missed, ipopt: solved(1), outcome: 'only Ipopt solves', profile: [Infinity, 1] },
  { ours: solved(1), ipopt: missed, outcome: 'only sharpopt solves', profile: [1, Infinity] },
  { ours: missed, ipopt: missed, outcome: 'neither solves', profile: [Infinity, Infinity] },
];
const set = { title: 'a<b', timed: '', races: CASES.map((each) => ({ ...each, name: 'p|q' })) };

test.each(CASES)('$outcome', ({ ours, ipopt, outcome, ratio, profile }) => {
  expect(verdict({ ours, ipopt })).toBe(outcome);
  expect(timeRatio({ ours, ipopt })).toBe(ratio);
  expect([performanceRatio(ours, ipopt), performanceRatio(ipopt, ours)]).toEqual(profile);
});

test('the means leave out different optima, and charge for a miss', () => {
  const report = raceReport(set, { runs: 1, timeLimit: 1000, split: false }).join('\n');
  expect(report).toContain('over the 2 with the same optimum: **0.50**');
  // (1.1 · 2.1 · 1.1 · 8.1 · 1000.1)^⅕ − 0.1 = 7.19, over (8.1² · 1.1³)^⅕ − 0.1 = 2.34.
  expect(report).toContain('**3.1**');
  expect(report).toContain('| p\\|q | only Ipopt solves |');
});

test('a miss keeps a profile below 100%', () => {
  expect(profileCurve([3, 1, Infinity, 1], 8)).toEqual([
    { factor: 1, share: 0.5 },
    { factor: 3, share: 0.75 },
    { factor: 8, share: 0.75 },
  ]);
  const svg = performanceProfile([set]);
  expect(svg).toContain('sharpopt: 4 of 7');
  expect(svg).toContain('a&lt;b');
});
