import type { PageData, Quantity, Trace } from '../data.js';
import { colourOf } from './colours.js';
import { convergencePlot } from './convergence-plot.js';
import { LANDSCAPE_KEY, landscapePlot } from './landscape-plot.js';

const TITLES: readonly (readonly [Quantity, string])[] = [
  ['kkt', 'KKT norm'],
  ['infeasibility', 'Violation ‖h‖'],
  ['r', 'Penalty r'],
  ['t', 'Smoothing t'],
  ['gap', 'Gap to the proved bound'],
];

/** Strings become text nodes, so no name is ever read as markup. */
function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const created = Object.assign(document.createElement(tag), { className });
  created.append(...children);
  return created;
}

function key(traces: readonly Trace[]): HTMLElement {
  const entries = traces.map(({ method }, index) => {
    const entry = element('span', '', `● ${method}`);
    entry.style.color = colourOf(index);
    return entry;
  });
  return element('p', 'key', ...entries);
}

function convergence(traces: readonly Trace[]): HTMLElement[] {
  const steps = traces.flatMap((trace) => trace.steps);
  if (steps.length === 0) return [element('p', 'note', 'No outer iteration was completed.')];
  const cards = TITLES.filter(([quantity]) => steps.some((step) => quantity in step)).map(
    ([quantity, title]) =>
      element('div', 'card', element('h3', '', title), convergencePlot(traces, quantity)),
  );
  return [key(traces), element('div', 'plots', ...cards)];
}

const { traces, paths, landscape }: PageData = JSON.parse(
  document.getElementById('data')?.textContent ?? '',
);
const figures = document.getElementById('figures');
figures?.append(element('h2', '', 'Convergence'), ...convergence(traces));
if (landscape) {
  const plot = landscapePlot(landscape, paths, 1000, 620);
  const card = element('div', 'card', plot, element('p', 'note', LANDSCAPE_KEY));
  figures?.append(element('h2', '', 'Path'), key(traces), card);
}
