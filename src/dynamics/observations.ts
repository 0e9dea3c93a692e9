import { Column } from '../expression/column.js';
import type { Expression } from '../expression/expression.js';
import { Datum } from '../expression/rows.js';
import type { ModelDefinition } from '../model/definition.js';
import { Observation, Signal } from '../model/trajectory-symbols.js';
import type { Grid } from './grid.js';
import { locate, placeOf } from './mesh.js';
import { Template, type Leaf } from './template.js';

/** Writes out an expression over columns and an observation. Each row reads the states at its own time, which need be no point of the mesh. */
export function observedRows(
  expression: Expression,
  { columns }: ModelDefinition,
  gridOf: (observation: Observation) => Grid,
): Expression[] {
  const template = Template.of(expression);
  const observation = template.leaves.find((leaf) => leaf instanceof Observation) as Observation;
  const { times, choices, outputs, cells } = observation;
  const grid = gridOf(observation);
  const { mesh, span } = grid;
  return Array.from(times.cells, (time, row) => {
    const share = (time - span.from) / span.duration;
    const k = locate(mesh, share);
    const imageOf = (leaf: Leaf): Expression => {
      if (leaf === observation) return Template.of(outputs[choices.cells[row]]).copy(imageOf);
      if (leaf instanceof Signal && cells.has(leaf)) return imageOf(cells.get(leaf) as Column);
      if (!(leaf instanceof Column)) return grid.imageOf(leaf, k, placeOf(mesh[k], share));
      return new Datum(leaf.owner, columns[leaf.index].offset + row, leaf.name, leaf.cells[row]);
    };
    return template.copy(imageOf);
  });
}
