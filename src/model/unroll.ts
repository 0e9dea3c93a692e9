import { ModelError } from '../errors.js';
import { quote } from '../expression/checks.js';
import { commonLength, type Column } from '../expression/column.js';
import { Expression } from '../expression/expression.js';
import { replaceTotals, rowMaker, writeOut, type RowMaker } from '../expression/rows.js';
import { Total, type Place } from '../expression/total.js';
import type { Constraint, ModelDefinition } from './definition.js';
import { withoutOffRows, type Snapshot } from './snapshot.js';

export type Keeps = (total: Total) => boolean;

/** With no totals, no constraints over columns and none switched off. */
export function plainForm(snapshot: Snapshot): Snapshot {
  return withoutOffRows({ ...snapshot, definition: unroll(snapshot.definition, () => false) });
}

/** Gives each constraint over columns its own row's cells, and writes out the totals that are not kept. */
export function unroll(definition: ModelDefinition, keeps: Keeps): ModelDefinition {
  if (definition.columns.length === 0) return definition;
  const { constraints, objective } = definition;
  const parts = constraints.flatMap(({ body, lower, upper }) => [body, lower, upper]);
  const roots = [...new Set([...parts, objective])].filter((part) => part instanceof Expression);
  const placed = placeTotals(definition, roots, keeps);
  const images = new Map(roots.map((root, k) => [root, placed[k]]));
  const makers = new Map<Expression, RowMaker>();
  const imageOf = (part: Expression, row: number | undefined): Expression => {
    const image = images.get(part) as Expression;
    if (row === undefined) return image;
    if (!makers.has(part))
      makers.set(
        part,
        rowMaker(image, (column) => placeOf(definition, column)),
      );
    return (makers.get(part) as RowMaker)(row);
  };
  return {
    ...definition,
    objective: objective && imageOf(objective, undefined),
    constraints: constraints.map(
      ({
        name,
        body,
        lower,
        upper,
        dataRow,
        hasTwoSides,
        choice,
        startMultiplier,
      }): Constraint => ({
        name,
        body: imageOf(body, dataRow),
        lower: typeof lower === 'number' ? lower : imageOf(lower, dataRow),
        upper: typeof upper === 'number' ? upper : imageOf(upper, dataRow),
        hasTwoSides,
        choice,
        startMultiplier,
      }),
    ),
  };
}

/** Tells each total where its columns are. */
export function placeTotals(
  definition: ModelDefinition,
  roots: readonly Expression[],
  keeps: Keeps = (): boolean => true,
): Expression[] {
  return replaceTotals(roots, ({ formula, terms }) => {
    const places = formula.columns.map((column) => placeOf(definition, column));
    commonLength(places.map(({ column, length }) => ({ name: column.name, length })));
    const placed = new Total(formula, terms, places);
    return keeps(placed) ? placed : writeOut(placed);
  });
}

function placeOf({ columns }: ModelDefinition, column: Column): Place {
  const place: Place | undefined = columns[column.index];
  if (place?.column === column) return place;
  throw new ModelError(
    `The column ${quote(column.name)} was declared after this result's solve began.`,
  );
}
