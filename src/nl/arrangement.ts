import type { ModelDefinition } from '../model/definition.js';
import type { Graph, Node } from './graph.js';
import { splitLinearParts, type Parts } from './linear-parts.js';
import { lower } from './lower.js';

/** Which nonlinear parts use a node, as bits. */
export enum Use {
  None = 0,
  Constraints = 1,
  Objective = 2,
  Both = 3,
}

/** The format sorts variables, and defined variables too, by their use. */
const FILE_ORDER = [Use.Both, Use.Constraints, Use.Objective, Use.None];

/** Other readers recurse over an expression, so a deeper one is cut into defined variables. */
const MAX_DEPTH = 200;

/** A model laid out as a `.nl` file demands. */
export interface Arrangement {
  readonly graph: Graph;
  /** In the model's order. */
  readonly constraints: readonly Parts[];
  readonly objective: Parts | undefined;
  /** The model's indices in the file's order. */
  readonly variableOrder: readonly number[];
  readonly constraintOrder: readonly number[];
  /** The nodes that become defined variables, in the file's order. */
  readonly defined: readonly Node[];
  /** By node. */
  readonly uses: Uint8Array;
}

export function arrange(definition: ModelDefinition): Arrangement {
  const roots = definition.constraints.map(({ body }) => body);
  if (definition.objective) roots.push(definition.objective);
  const { graph, nodes } = lower(roots, definition.variables.length);
  const constraints = splitLinearParts(graph, nodes);
  const objective = definition.objective && constraints.pop();

  const { uses, references } = countUses(graph, constraints, objective);
  const byUse = (list: readonly Node[]): Node[] =>
    FILE_ORDER.flatMap((use) => list.filter((node) => uses[node] === use));
  const rows = [...constraints.keys()];
  const isLinear = (row: number): boolean => constraints[row].nonlinear === undefined;
  return {
    graph,
    constraints,
    objective,
    variableOrder: byUse([...definition.variables.keys()]),
    constraintOrder: rows.filter((row) => !isLinear(row)).concat(rows.filter(isLinear)),
    defined: byUse(chooseDefined(graph, references)),
    uses,
  };
}

function countUses(
  graph: Graph,
  constraints: readonly Parts[],
  objective: Parts | undefined,
): { uses: Uint8Array; references: Int32Array } {
  const uses = new Uint8Array(graph.size);
  const references = new Int32Array(graph.size);
  const refer = (node: Node | undefined, use: Use): void => {
    if (node === undefined) return;
    uses[node] |= use;
    references[node]++;
  };
  for (const { nonlinear } of constraints) refer(nonlinear, Use.Constraints);
  refer(objective?.nonlinear, Use.Objective);
  for (let node = graph.size - 1; node >= graph.variables; node--) {
    if (references[node] > 0)
      for (const operand of graph.operands(node)) refer(operand, uses[node]);
  }
  return { uses, references };
}

function chooseDefined(graph: Graph, references: Int32Array): Node[] {
  const defined: Node[] = [];
  const depths = new Int32Array(graph.size);
  for (let node = graph.variables; node < graph.size; node++) {
    if (references[node] === 0 || graph.isConstant(node)) continue;
    const depth = 1 + graph.operands(node).reduce((most, at) => Math.max(most, depths[at]), 0);
    // A defined variable is a number, which a condition is not.
    if ((references[node] > 1 || depth >= MAX_DEPTH) && !graph.isComparison(node))
      defined.push(node);
    else depths[node] = depth;
  }
  return defined;
}
