import type { Problem } from '../problem/problem.js';
import type { ResultFields } from '../result/fields.js';
import type { Bars, Curves, Grid, Point, Profile, Sample } from './data.js';
import { familiesOf, groupBy, type Family, type Member } from '../result/families.js';
import { isDrawable, rangeOf } from './frame.js';
import { rosterOf } from './rosters.js';
import { shorten, thin, thinCurve } from './thin.js';

/** Fewer numbers than this are labels, such as a state's components, and no axis. */
const SHORTEST_CURVE = 5;
/** A family with more curves than this is a field, which reads better as a grid. */
const MOST_CURVES = 6;
/** About a point for each pixel. */
const MOST_POINTS = 600;
/** As many as fit a phone's screen. */
const MOST_BARS = 20;
/** Cells stay a few pixels wide. */
const MOST_CELLS_A_SIDE = 60;
/** As many as the tables show. */
const DIGITS = 8;

type Variables = Pick<Problem, 'variableCount' | 'variableName' | 'lower' | 'upper'>;
type Solution = Pick<ResultFields, 'method' | 'status' | 'x'>;

/** One position among a family's keys. */
interface Axis {
  readonly position: number;
  readonly keys: readonly string[];
  readonly isNumeric: boolean;
}

/** The figures of a model's indexed variables. */
export function profilesOf(
  problem: Variables,
  results: readonly Solution[],
  integers: ReadonlySet<number> = new Set(),
): Profile[] {
  if (results.length === 0) return [];
  return familiesOf(problem.variableCount, (j) => problem.variableName(j))
    .filter(({ members }) => members.length > 1)
    .flatMap((family): Profile | Profile[] => {
      const { method, x } = bestOf(results);
      const roster =
        family.members.every(({ index }) => integers.has(index)) && rosterOf(family, x);
      const note = results.length > 1 ? `From ${method}.` : undefined;
      return roster ? { ...roster, note } : figuresOf(family, problem, results);
    });
}

function figuresOf(family: Family, problem: Variables, results: readonly Solution[]): Profile[] {
  const { name, members } = family;
  const axes = members[0].keys.map((_, position) => axisOf(members, position));
  const along = axes
    .filter(({ isNumeric, keys }) => isNumeric && keys.length >= SHORTEST_CURVE)
    .sort((a, b) => b.keys.length - a.keys.length)
    .at(0);
  if (along) {
    const labelOf = ({ keys }: Member): string => keys.with(along.position, '·').join(', ');
    const slices = groupBy(members, labelOf);
    if (slices.length <= MOST_CURVES) {
      return slices.map((slice) => {
        const title = axes.length > 1 ? `${name}[${labelOf(slice[0])}]` : name;
        return curves({ name: title, members: slice }, along, problem, results);
      });
    }
  }
  const isTable = axes.length > 1 && members.length > MOST_BARS;
  return [isTable ? grid(family, axes, results) : bars(family, results)];
}

function axisOf(members: readonly Member[], position: number): Axis {
  const keys = [...new Set(members.map((member) => member.keys[position]))];
  const isNumeric = keys.every((key) => key.trim() !== '' && isDrawable(Number(key)));
  if (isNumeric) keys.sort((a, b) => Number(a) - Number(b));
  return { position, keys, isNumeric };
}

function curves(
  { name, members }: Family,
  { position }: Axis,
  problem: Variables,
  results: readonly Solution[],
): Curves {
  const lines = results.map(({ method, x }) => {
    const points = members
      .map(({ index, keys }): Point => [Number(keys[position]), x[index]])
      .filter(([, value]) => isDrawable(value))
      .sort(([a], [b]) => a - b);
    const kept = thinCurve(points, MOST_POINTS);
    return { method, points: kept.map(([at, value]): Point => [at, sampleOf(value) ?? 0]) };
  });
  const bounds = [problem.lower, problem.upper].flatMap((side) => sharedBound(members, side));
  const range = rangeOf(lines.flatMap(({ points }) => points.map(([, value]) => value)));
  return { kind: 'curves', title: name, range, lines, bounds };
}

/** The ends of a trajectory are often fixed, so the middle speaks for the rest. */
function sharedBound(members: readonly Member[], side: Float64Array): number[] {
  const bound = side[members[members.length >> 1].index];
  const sharers = members.filter(({ index }) => side[index] === bound);
  return Number.isFinite(bound) && 2 * sharers.length > members.length ? [bound] : [];
}

function bars({ name, members }: Family, results: readonly Solution[]): Bars {
  const { x } = bestOf(results);
  const shown = members
    .toSorted((a, b) => Math.abs(x[b.index]) - Math.abs(x[a.index]))
    .slice(0, MOST_BARS)
    .sort((a, b) => a.index - b.index);
  const series = results.map((result) => ({
    method: result.method,
    values: shown.map(({ index }) => sampleOf(result.x[index])),
  }));
  const isWhole = shown.length === members.length;
  return {
    kind: 'bars',
    title: name,
    note: isWhole ? undefined : `The ${shown.length} largest of ${members.length}.`,
    range: rangeOf([0, ...series.flatMap(({ values }) => values)]),
    labels: shown.map(({ keys }) => keys.join(', ')),
    series,
  };
}

/** The last key runs across, and the others down. */
function grid({ name, members }: Family, axes: Axis[], results: readonly Solution[]): Grid {
  const { method, x } = bestOf(results);
  const rowOf = ({ keys }: Member): string => keys.slice(0, -1).join(', ');
  const allRows = axes.length === 2 ? axes[0].keys : [...new Set(members.map(rowOf))];
  const rows = thin(allRows, MOST_CELLS_A_SIDE);
  const columns = thin(axes[axes.length - 1].keys, MOST_CELLS_A_SIDE);
  const cells = members.flatMap((member) => {
    const row = rows.indexOf(rowOf(member));
    const column = columns.indexOf(member.keys[axes.length - 1]);
    return row < 0 || column < 0 ? [] : [[row, column, sampleOf(x[member.index])] as const];
  });
  const notes = [
    results.length > 1 ? `From ${method}.` : '',
    cells.length < members.length ? `An even sample of ${cells.length} of ${members.length}.` : '',
  ];
  const range = rangeOf(cells.map(([, , value]) => value));
  return { kind: 'grid', title: name, note: notes.join(' ').trim(), range, rows, columns, cells };
}

function bestOf(results: readonly Solution[]): Solution {
  return results.find(({ status }) => status === 'optimal') ?? results[0];
}

function sampleOf(value: number): Sample {
  return isDrawable(value) ? shorten(value, DIGITS) : null;
}
