import type { Expression } from '../../expression/expression.js';
import type { Variable } from '../../expression/symbols.js';
import type { Listing } from '../../model/node-list.js';
import { Op } from '../../operators/operators.js';
import { ints } from '../../wasm/arena.js';
import { Assembler } from './assembler.js';
import type { Segments } from './segments.js';

/** The constraints and then the first objective, or 0 in its place. */
export function listFunctions(segments: Segments, variables: readonly Variable[]): Listing {
  const { tape, constraints, objectives, definitions } = segments;
  const room = tape.length + constraints.count + definitions.count + objectives.count + 1;
  const assembler = new Assembler(tape, room);
  const references = assembler.references.subarray(variables.length);
  for (const index of segments.definitionOrder)
    assembler.assemble(definitions, index, index + 1, references);
  const roots = ints(constraints.count + 1);
  assembler.assemble(constraints, 0, constraints.count, roots);
  if (objectives.count > 0) assembler.assemble(objectives, 0, 1, roots.subarray(constraints.count));
  else roots[constraints.count] = assembler.nodes.endNode(Op.Constant, 0);
  return withExpressions(assembler.nodes, roots.slice(), variables);
}

/** Apart, so that the closure keeps nothing else of the file alive. */
function withExpressions(
  nodes: Listing['nodes'],
  roots: Int32Array,
  variables: readonly Variable[],
): Listing {
  let expressions: Expression[] | undefined;
  return {
    nodes,
    roots,
    expressions: (): Expression[] => (expressions ??= nodes.toExpressions(variables)),
  };
}
