import type { ModelDefinition } from '../../model/definition.js';
import type { OpcodeGraph, Node } from './opcode-graph.js';
import { splitLinearParts, type Parts } from './linear-parts.js';
import { lower } from './lower.js';
import { Opcode } from '../../operators/opcodes.js';

/** Which nonlinear parts use a node, as bits. */
export enum Use {
  None = 0,
  Constraints = 1,
  Objective = 2,
  Both = 3,
}

/** The format sorts variables, and defined variables too, by their use. */
const FILE_ORDER = [Use.Both, Use.Constraints, Use.Objective, Use.None];

/** Within each use, in this order. Only the linear variables have their binaries apart. */
export enum Discreteness {
  Continuous,
  LinearBinary,
  Integer,
}

/** Other readers recurse over an expression, so a deeper one is cut into defined variables. */
const MAX_DEPTH = 200;

/**
 * Solvers evaluate every defined variable, even one in a branch not taken, where it may be
 * undefined. So a node that only branches use is written out at each use, up to this size.
 */
const MAX_COPIED_SIZE = 100;

/** By node. */
interface Usage {
  readonly uses: Uint8Array;
  readonly references: Int32Array;
  /** 1 where it is evaluated whichever branches are taken. */
  readonly isCertain: Uint8Array;
}

/** A model laid out as a `.nl` file demands. */
export interface Arrangement {
  readonly graph: OpcodeGraph;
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
  /** By variable. */
  readonly discreteness: readonly Discreteness[];
}

export function arrange(definition: ModelDefinition): Arrangement {
  const roots = definition.constraints.map(({ body }) => body);
  if (definition.objective) roots.push(definition.objective);
  const { graph, nodes } = lower(roots, definition.variables.length);
  const constraints = splitLinearParts(graph, nodes);
  const objective = definition.objective && constraints.pop();

  const usage = countUses(graph, constraints, objective);
  const { uses } = usage;
  const byUse = (list: readonly Node[]): Node[] =>
    FILE_ORDER.flatMap((use) => list.filter((node) => uses[node] === use));
  const discreteness = definition.variables.map(({ kind }, j) => {
    if (kind === 'continuous') return Discreteness.Continuous;
    return kind === 'binary' && uses[j] === Use.None
      ? Discreteness.LinearBinary
      : Discreteness.Integer;
  });
  const rows = [...constraints.keys()];
  const isLinear = (row: number): boolean => constraints[row].nonlinear === undefined;
  return {
    graph,
    constraints,
    objective,
    variableOrder: byUse(
      [...discreteness.keys()].sort((a, b) => discreteness[a] - discreteness[b]),
    ),
    constraintOrder: rows.filter((row) => !isLinear(row)).concat(rows.filter(isLinear)),
    defined: byUse(chooseDefined(graph, usage)),
    uses,
    discreteness,
  };
}

function countUses(
  graph: OpcodeGraph,
  constraints: readonly Parts[],
  objective: Parts | undefined,
): Usage {
  const uses = new Uint8Array(graph.size);
  const references = new Int32Array(graph.size);
  const isCertain = new Uint8Array(graph.size);
  const refer = (node: Node | undefined, use: Use, certainty: number): void => {
    if (node === undefined) return;
    uses[node] |= use;
    references[node]++;
    isCertain[node] |= certainty;
  };
  for (const { nonlinear } of constraints) refer(nonlinear, Use.Constraints, 1);
  refer(objective?.nonlinear, Use.Objective, 1);
  for (let node = graph.size - 1; node >= graph.variables; node--) {
    if (references[node] === 0) continue;
    graph.operands(node).forEach((operand, position) => {
      const isBranch = graph.codes[node] === Opcode.If && position > 0;
      refer(operand, uses[node], isBranch ? 0 : isCertain[node]);
    });
  }
  return { uses, references, isCertain };
}

function chooseDefined(graph: OpcodeGraph, { references, isCertain }: Usage): Node[] {
  const defined: Node[] = [];
  // Of each node as it is written, so both are 0 for a constant or a reference.
  const depths = new Int32Array(graph.size);
  const sizes = new Int32Array(graph.size);
  for (let node = graph.variables; node < graph.size; node++) {
    if (references[node] === 0 || graph.isConstant(node)) continue;
    const operands = graph.operands(node);
    const depth = 1 + operands.reduce((most, operand) => Math.max(most, depths[operand]), 0);
    const size = operands.reduce((total, operand) => total + 1 + sizes[operand], 0);
    const isShared = references[node] > 1 && (isCertain[node] || size > MAX_COPIED_SIZE);
    // A defined variable is a number, which a condition is not.
    if ((isShared || depth >= MAX_DEPTH) && !graph.isComparison(node)) {
      defined.push(node);
    } else {
      depths[node] = depth;
      sizes[node] = size;
    }
  }
  return defined;
}
