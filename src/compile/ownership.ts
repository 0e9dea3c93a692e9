import { ModelError } from '../errors.js';
import type { ModelDefinition } from '../model/definition.js';
import { Op } from '../operators/operators.js';
import { Datum } from '../expression/rows.js';
import type { Parameter, Variable } from '../expression/symbols.js';
import type { Graph } from './graph.js';

/** Throws if the graph uses a variable or parameter that the model did not declare. */
export function checkOwnership(
  graph: Graph,
  { variables, parameters }: Pick<ModelDefinition, 'variables' | 'parameters'>,
  describeRoot: (root: number) => string,
): void {
  const { symbols, expressions, ops, values } = graph;
  for (let i = 0; i < symbols.length; i++) {
    const node = symbols[i];
    const isVariable = ops[node] === Op.Variable;
    if ((isVariable ? variables : parameters)[values[node]] === expressions[node]) continue;
    if (expressions[node] instanceof Datum) continue;
    const { name } = expressions[node] as Variable | Parameter;
    throw new ModelError(
      `The ${isVariable ? 'variable' : 'parameter'} '${name}' in ` +
        `${describeRoot(firstRootUsing(graph, node))} belongs to another model.`,
    );
  }
}

/** Nodes are listed root after root, so this is the first root that does not precede the node. */
export function firstRootUsing({ rootPositions }: Graph, node: number): number {
  return rootPositions.findIndex((position) => position >= node);
}
