import { INK } from '../colours.js';
import { styled } from './dom.js';
import { LEVELS, type Outlines, type Region } from './outlines.js';

/** Infeasible points still have an objective, so hatching lets it show. Undefined ones have none. */
export const HATCH = { id: 'infeasible', colour: '#dc8480', spacing: 9, width: 1.1 } as const;
export const UNDEFINED_COLOUR = '#69727f';

/** Sand, against which every method's colour stands out. */
export function bandColour(level: number): string {
  return `hsl(43 72% ${66 + (33 * level) / LEVELS}%)`;
}

export function hatchPattern(): SVGElement {
  const { id, colour, spacing, width } = HATCH;
  const tile = { width: spacing, height: spacing };
  const place = { patternUnits: 'userSpaceOnUse', patternTransform: 'rotate(45)' };
  const pattern = svgElement('pattern', { id, ...tile, ...place });
  pattern.append(
    svgElement('rect', { ...tile, fill: 'white', opacity: 0.5 }),
    svgElement('rect', { ...tile, width, fill: colour }),
  );
  return pattern;
}

/** Explains only what the picture holds. */
export function landscapeKey(outlines: Outlines, hasStart: boolean): HTMLElement {
  const { bands, infeasible, undefinedAt, boundaries } = outlines;
  const has = ({ coordinates }: Region): boolean => coordinates.length > 0;
  const stripes = `repeating-linear-gradient(135deg, ${HATCH.colour} 0 1px, white 1px 5px)`;
  const shades = `linear-gradient(90deg, ${bandColour(LEVELS)}, ${bandColour(0)})`;
  const entries: [isShown: boolean, sign: Node | string, meaning: string][] = [
    [bands.length > 1, swatch(shades), 'objective: gold is best'],
    [has(infeasible), swatch(stripes), 'infeasible'],
    [has(undefinedAt), swatch(UNDEFINED_COLOUR), 'undefined'],
    [boundaries.some(({ isEquality }) => isEquality), stroke('solid'), 'equality'],
    [boundaries.some(({ isEquality }) => !isEquality), stroke('dashed'), 'inequality'],
    [hasStart, '○ ', 'start'],
    [true, '★ ', 'result'],
  ];
  return styled(
    'display: flex; flex-wrap: wrap; gap: 2px 16px; justify-content: center; margin-top: 6px; font-size: 13px',
    ...entries
      .filter(([isShown]) => isShown)
      .map(([, sign, meaning]) =>
        styled('display: flex; gap: 6px; align-items: center', sign, meaning),
      ),
  );
}

function swatch(background: string): HTMLElement {
  return styled(`width: 22px; height: 12px; border: 1px solid #aab2c0; background: ${background}`);
}

function stroke(kind: string): HTMLElement {
  return styled(`width: 22px; border-top: 2px ${kind} ${INK}`);
}

function svgElement(tag: string, attributes: Record<string, string | number>): SVGElement {
  const created = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, String(value));
  return created;
}
