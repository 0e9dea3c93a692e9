import type { Fit } from '../fit/found.js';
import { tablesOf } from '../fit/summary.js';
import { html, table, type Html } from './html.js';

/** How a fit ended, and its parameters. */
export function estimates(found: Fit): Html {
  const { figures, parameters } = tablesOf(found, found.findings);
  return html`<p>
      <b class="status" data-status="${found.status}">${found.status}</b> ${found.message}
    </p>
    ${found.findings.warnings.map((warning) => html`<p class="warning">${warning}</p>`)}
    <div class="card" id="parameters">${labelled(parameters)}</div>
    <dl class="figures">
      ${figures.map(
        ([label, text]) =>
          html`<div>
            <dt>${label}</dt>
            <dd>${text}</dd>
          </div>`,
      )}
    </dl>`;
}

export function correlations(found: Fit): Html {
  const { correlations: rows, notes } = tablesOf(found, found.findings);
  const matrix = html`<h2>Correlations</h2>
    <div class="card" id="correlations">${labelled(rows)}</div>`;
  return html`${rows.length > 0 ? matrix : ''}
  ${notes.map((note) => html`<p class="note">${note}</p>`)}`;
}

function labelled([heading = [], ...rows]: readonly (readonly string[])[]): Html {
  const cellsOf = (row: readonly string[]): Html[] =>
    heading.slice(1).map((label, k) => html`<td data-label="${label}">${row[k + 1] ?? ''}</td>`);
  // prettier-ignore
  return table(heading, rows.map((row) => html`<tr><td>${row[0]}</td>${cellsOf(row)}</tr>`));
}
