import { element } from './dom.js';

/** In pixels. A card that is narrower is folded away, or has no room for its axes. */
const LEAST_WIDTH = 160;

export interface Figure {
  readonly title?: string;
  readonly note?: string;
  /** Whether it takes a whole row. */
  readonly isFullWidth?: boolean;
  /** Draws at a width in pixels, so that text keeps its size on any screen. */
  readonly draw: (width: number) => Element[];
}

/** A card that draws its figure when it comes into the layout, and again when its width changes. */
export function figureCard({ title, note, isFullWidth, draw }: Figure): HTMLElement {
  const canvas = element('div', '');
  let drawnWidth = 0;
  new ResizeObserver(() => {
    const width = canvas.clientWidth;
    if (width < LEAST_WIDTH || width === drawnWidth) return;
    drawnWidth = width;
    // An observer may not change the size of what it observes.
    requestAnimationFrame(() => canvas.replaceChildren(...draw(width)));
  }).observe(canvas);
  const card = element('figure', 'card', canvas);
  if (isFullWidth) card.style.gridColumn = '1 / -1';
  if (title) card.prepend(element('h3', '', title));
  if (note) card.append(element('p', 'note', note));
  return card;
}
