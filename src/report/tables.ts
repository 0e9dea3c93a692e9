import { formatNumber } from '../table.js';
import { familiesOf } from '../result/families.js';
import { count, html, table, type Html } from './html.js';
import type { Column, Listing } from './listings.js';

/** A table of up to this many rows is taken in at a glance, and stays open. */
const MOST_OPEN_ROWS = 12;
/** Few enough to leave the plots in sight. The tables mark the rest. */
const MOST_VIOLATIONS = 6;
/** Smaller families, and any beyond the largest few, share one table. */
const SMALLEST_FOLD = 5;
const MOST_FOLDS = 12;
/** Nobody reads further down a table, and a browser would crawl. */
const MOST_ROWS = 500;
/** Of all the tables of a listing together, so that the page stays small. */
const MOST_ROWS_IN_ALL = 2000;

/** The worst violations, to be read before anything else. */
export function violationTable(listing: Listing): Html {
  const violated = indicesOf(listing).filter((index) => missOf(listing, index) > 0);
  if (violated.length === 0) return html``;
  const worst = violated
    .sort((a, b) => missOf(listing, b) - missOf(listing, a))
    .slice(0, MOST_VIOLATIONS);
  const part = worst.length < violated.length ? `, the worst ${worst.length} shown` : '';
  return html`<h2>${count(violated.length, `violated ${listing.noun}`)}${part}</h2>
    <div class="card" id="violations">${rowsOf({ ...listing, multipliers: [] }, worst)}</div>`;
}

/** A short listing as one table, and a long one as a fold for each family. */
export function foldedTables(listing: Listing): Html {
  if (listing.size === 0) return html``;
  const families = (listing.size > MOST_OPEN_ROWS ? familiesOf(listing.size, listing.nameOf) : [])
    .filter(({ members }) => members.length >= SMALLEST_FOLD)
    .map(({ name, members }) => ({ name, indices: members.map(({ index }) => index) }))
    .sort((a, b) => b.indices.length - a.indices.length)
    .slice(0, MOST_FOLDS)
    .sort((a, b) => a.indices[0] - b.indices[0]);
  const folded = new Set(families.flatMap(({ indices }) => indices));
  const rest = indicesOf(listing).filter((index) => !folded.has(index));
  const isOpen = rest.length <= MOST_OPEN_ROWS;
  if (!isOpen) families.push({ name: families.length > 0 ? 'Others' : 'All', indices: rest });
  const most = Math.min(MOST_ROWS, Math.floor(MOST_ROWS_IN_ALL / families.length));
  return html`<h2>${listing.title}</h2>
    <div class="card">
      ${isOpen && rest.length > 0 ? rowsOf(listing, rest) : ''}
      ${families.map(({ name, indices }) => fold(listing, name, indices, most))}
    </div>`;
}

function fold(listing: Listing, name: string, indices: readonly number[], most: number): Html {
  const violated = indices.filter((index) => missOf(listing, index) > 0);
  const kept = new Set([...violated.slice(0, most), ...indices.slice(0, most)]);
  const shown = [...kept].slice(0, most).sort((a, b) => a - b);
  const mark = html`<b class="miss">${violated.length} violated</b>`;
  const cut = html`<p class="note">
    ${shown.length} of ${indices.length} are listed. --json and --sol give them all.
  </p>`;
  return html`<details>
    <summary>
      <b>${name}</b> <span class="note">${count(indices.length, listing.noun)}</span>
      ${violated.length > 0 ? mark : ''}
    </summary>
    ${shown.length < indices.length ? cut : ''} ${rowsOf(listing, shown)}
  </details>`;
}

function rowsOf(listing: Listing, indices: readonly number[]): Html {
  const columns = [...listing.values, ...listing.limits, ...listing.multipliers];
  const rows = indices.map((index) => {
    const cells = [
      html`<td>${listing.nameOf(index)}${listing.remarkOn?.(index) ?? ''}</td>`,
      columns.map((one) => cell(one, index)),
    ];
    // prettier-ignore
    return missOf(listing, index) > 0 ? html`<tr class="violated">${cells}</tr>` : html`<tr>${cells}</tr>`;
  });
  return table(['name', ...columns.map(({ heading }) => heading)], rows);
}

function cell({ heading, values, misses }: Column, index: number): Html {
  const text = formatNumber(values[index]).replace('Infinity', '∞');
  const miss = misses?.[index];
  if (!miss) return html`<td data-label="${heading}">${text}</td>`;
  const fault =
    miss < Infinity ? `off by ${formatNumber(Number(miss.toPrecision(3)))}` : 'undefined';
  return html`<td data-label="${heading}" class="miss">${text} <small>${fault}</small></td>`;
}

function missOf({ values }: Listing, index: number): number {
  return values.reduce((worst, { misses }) => Math.max(worst, misses?.[index] ?? 0), 0);
}

function indicesOf({ size }: Listing): number[] {
  return Array.from({ length: size }, (_, index) => index);
}
