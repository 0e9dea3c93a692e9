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
  const { ops, values } = graph;
  for (let node = 0; node < ops.length; node++) {
    const isVariable = ops[node] === Op.Variable;
    if (!isVariable && ops[node] !== Op.Parameter) continue;
    const symbol = graph.expressionOf(node);
    if ((isVariable ? variables : parameters)[values[node]] === symbol) continue;
    if (symbol instanceof Datum) continue;
    const { name } = symbol as Variable | Parameter;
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
