import type { PageData, Quantity } from '../data.js';
import { convergencePlot } from './convergence-plot.js';
import type { Figure } from './figure.js';
import { fitPlot } from './fit-plot.js';
import { landscapePlot } from './landscape-plot.js';
import { outlinesOf } from './outlines.js';
import { profilePlot } from './profile-plot.js';
import { progressPlot } from './progress-plot.js';

/** A heading over figures. With neither figures nor a note, it is left out. */
export interface Section {
  readonly title: string;
  readonly figures: readonly Figure[];
  readonly note?: string;
  /** Whether its figures fill the row, at most two abreast. */
  readonly isWide?: boolean;
  /** If given, every figure is folded away under these words. */
  readonly fold?: string;
}

const QUANTITIES: readonly (readonly [Quantity, string])[] = [
  ['objective', 'Objective'],
  ['kkt', 'KKT norm'],
  ['infeasibility', 'Violation ‖h‖'],
  ['r', 'Penalty r'],
  ['t', 'Smoothing t'],
  ['gap', 'Gap to the proved bound'],
];

/** In the order of the page: the answer, and then the way to it. */
export const SECTIONS: readonly ((data: PageData) => Section)[] = [
  fit,
  solution,
  path,
  search,
  convergence,
];

function fit({ fits }: PageData): Section {
  const figures = fits.map((picture): Figure => ({
    title: picture.title,
    note: picture.note,
    draw: (width) => fitPlot(picture, width),
  }));
  return { title: 'Fit', figures, isWide: true };
}

function solution({ profiles, omittedProfiles }: PageData): Section {
  const figures = profiles.map((profile): Figure => ({
    title: profile.title,
    note: profile.note,
    draw: (width) => profilePlot(profile, width),
  }));
  const note = omittedProfiles > 0 ? `${omittedProfiles} more figures are left out.` : undefined;
  return { title: 'Solution', figures, note, isWide: figures.length <= 2 };
}

function path({ landscape, paths }: PageData): Section {
  const figures = (landscape ? [outlinesOf(landscape)] : []).map((outlines): Figure => ({
    draw: (width) => landscapePlot(outlines, paths, width),
  }));
  return { title: 'Path', figures, isWide: true };
}

function search({ traces }: PageData): Section {
  const timed = traces.filter(({ steps }) =>
    steps.some(({ best, bound }) => (best ?? bound ?? null) !== null),
  );
  const figure: Figure = {
    title: 'Best point (solid) and bound (dashed)',
    draw: (width) => [progressPlot(timed, width)],
  };
  return { title: 'Search', figures: timed.length > 0 ? [figure] : [], isWide: true };
}

function convergence({ traces }: PageData): Section {
  const steps = traces.flatMap((trace) => trace.steps);
  const figures = QUANTITIES.filter(([quantity]) => steps.some((step) => quantity in step)).map(
    ([quantity, title]): Figure => ({
      title,
      draw: (width) => [convergencePlot(traces, quantity, width)],
    }),
  );
  const note = steps.length === 0 ? 'No outer iteration was completed.' : undefined;
  const hasLines = steps.some(({ iteration }) => iteration > 1);
  const fold = hasLines ? undefined : 'There was only one outer iteration';
  return { title: 'Convergence', figures, note, fold };
}
