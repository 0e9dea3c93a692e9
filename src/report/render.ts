import type { Fit } from '../fit/found.js';
import type { Model } from '../solve/model.js';
import { isResult, type Attempt } from './attempt.js';
import { correlations, estimates } from './estimates.js';
import { PAGE_SCRIPT, PAGE_SCRIPT_HASH } from './generated/page-script.js';
import { count, Html, html, inlineJson } from './html.js';
import { overview } from './overview.js';
import { pageData } from './page-data.js';
import { STYLE } from './style.js';
import { constraintListing, variableListing } from './listings.js';
import { foldedTables, violationTable } from './tables.js';
import { listedProblem } from './trajectories.js';

/** The page may run its one script, and fetch nothing. */
const POLICY = `default-src 'none'; style-src 'unsafe-inline'; script-src '${PAGE_SCRIPT_HASH}'`;

/** Outside the template, where a formatter's spaces would change its hash. */
const SCRIPT: Html = new Html(`<script>${PAGE_SCRIPT}</script>`);

/** One self-contained HTML page about one or more solves of a model, which may be that of a fit. */
export function renderReport(
  title: string,
  model: Model,
  attempts: readonly Attempt[],
  found?: Fit,
): string {
  const results = attempts.filter(isResult);
  const problem = listedProblem(model, results);
  const goal = problem.sense === 1 ? 'Minimise' : 'Maximise';
  const integers = model.variables.filter(({ kind }) => kind !== 'continuous').length;
  const isRelaxed = results.some(({ origin }) => origin.snapshot.integers.length === 0);
  const whole = integers > 0 ? ` (${integers} integer${isRelaxed ? ', relaxed' : ''})` : '';
  const signals = model.owner.trajectories.flatMap((trajectory) => trajectory.signals);
  const ofPaths = ['state', 'control'].map(
    (noun) => `${count(signals.filter(({ role }) => role === noun).length, noun)}, `,
  );
  const size = `${signals.length > 0 ? ofPaths.join('') : ''}${count(problem.variableCount, 'variable')}${whole}, ${count(problem.constraintCount, 'constraint')}`;
  const constraints = constraintListing(problem, results);
  const variables = variableListing(problem, results, (j) => model.variables[j].kind);
  // A single fit's own table has its parameters.
  const listings = found && attempts.length === 1 ? [constraints] : [variables, constraints];
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${POLICY}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title} · sharpopt</title>
        <style>
          ${new Html(STYLE)}
        </style>
      </head>
      <body>
        <main>
          <h1>${title}</h1>
          <p class="note">${found?.stated.formula ?? `${goal} · ${size}`}</p>
          ${found && attempts.length === 1 ? '' : overview(attempts)}
          ${found ? estimates(found) : ''} ${violationTable(constraints)}
          <div id="figures">
            <noscript><p>The plots need JavaScript.</p></noscript>
          </div>
          ${found ? correlations(found) : ''} ${listings.map(foldedTables)}
        </main>
        <script id="data" type="application/json">
          ${inlineJson(pageData(problem, results, found))}
        </script>
        ${SCRIPT}
      </body>
    </html> `.source;
}
