import { colourOf } from '../colours.js';
import type { PageData } from '../data.js';
import { element, styled } from './dom.js';
import { figureCard } from './figure.js';
import { SECTIONS, type Section } from './sections.js';

/** Three rows on a wide screen. A section's further figures are folded. */
const MOST_OPEN_FIGURES = 9;

function methodKey({ traces }: PageData): HTMLElement {
  const entries = traces.map(({ method }) => styled(`color: ${colourOf(method)}`, `● ${method}`));
  return element('span', 'key', ...(entries.length > 1 ? entries : []));
}

function render({ title, figures, note, isWide, fold }: Section, data: PageData): HTMLElement {
  const cards = figures.map(figureCard);
  const folded = cards.splice(fold ? 0 : MOST_OPEN_FIGURES);
  const layout = isWide ? 'plots wide' : 'plots';
  const heading = element('h2', '', title, methodKey(data));
  const section = element('section', '', heading, element('div', layout, ...cards));
  if (folded.length > 0) {
    const summary = element('summary', '', fold ?? `${folded.length} more`);
    section.append(element('details', '', summary, element('div', layout, ...folded)));
  }
  if (note) section.append(element('p', 'note', note));
  return section;
}

const data: PageData = JSON.parse(document.getElementById('data')?.textContent ?? '');
const sections = SECTIONS.map((sectionOf) => sectionOf(data)).filter(
  ({ figures, note }) => figures.length > 0 || note,
);
document.getElementById('figures')?.append(...sections.map((section) => render(section, data)));
