import { comparisonRows, needsMessage, type Attempt } from './attempt.js';
import { colourOf } from './colours.js';
import { html, table, type Html } from './html.js';

/** How each method ended. */
export function overview(attempts: readonly Attempt[]): Html {
  const [heading, ...lines] = comparisonRows(attempts);
  const rows = lines.map(([method, status, ...figures]) => {
    const cells = figures.map((cell, k) => html`<td data-label="${heading[k + 2]}">${cell}</td>`);
    return html`<tr>
      <td><b style="color: ${colourOf(method)}">● ${method}</b></td>
      <td><b class="status" data-status="${status}">${status}</b></td>
      ${cells}
    </tr>`;
  });
  const messages = attempts
    .filter((attempt) => needsMessage(attempt) || attempts.length === 1)
    .map(({ method, message }) => html`<p><b>${method}:</b> ${message}</p>`);
  return html`<div class="card overview">${table(heading, rows)}</div>
    ${messages}`;
}
