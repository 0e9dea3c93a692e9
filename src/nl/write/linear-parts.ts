import type { OpcodeGraph, Node } from './opcode-graph.js';
import { Opcode } from '../../operators/opcodes.js';

/** constant + Σ coefficient · variable + nonlinear, the form in which a file holds a function. */
export interface Parts {
  readonly constant: number;
  /** By the variable's index in the model. */
  readonly coefficients: Map<number, number>;
  readonly nonlinear: Node | undefined;
}

/** Takes the linear part out of each root. A shared sum that is not linear stays in one piece. */
export function splitLinearParts(graph: OpcodeGraph, roots: readonly Node[]): Parts[] {
  const isOpen = findOpenNodes(graph, roots);
  const weights = new Float64Array(graph.size);
  const visitor = new Int32Array(graph.size).fill(-1);
  return roots.map((root, row) => {
    const reached = [root];
    for (const node of reached) {
      weights[node] = 0;
      if (!isOpen[node]) continue;
      for (const operand of graph.operands(node)) {
        if (visitor[operand] !== row) reached.push(operand);
        visitor[operand] = row;
      }
    }
    weights[root] = 1;
    // Users come before their operands, so a shared node hands on its whole weight at once.
    reached.sort((left, right) => right - left);
    for (const node of reached) if (isOpen[node]) passWeight(graph, node, weights);
    return collect(graph, reached.filter((node) => !isOpen[node]).reverse(), weights);
  });
}

/** The linear operations that are to be multiplied out. */
function findOpenNodes(graph: OpcodeGraph, roots: readonly Node[]): Uint8Array {
  const uses = new Int32Array(graph.size);
  for (const root of roots) uses[root]++;
  for (let node = 0; node < graph.size; node++) {
    for (const operand of graph.operands(node)) uses[operand]++;
  }
  const isAffine = new Uint8Array(graph.size);
  const isOpen = new Uint8Array(graph.size);
  for (let node = 0; node < graph.size; node++) {
    const operands = graph.operands(node);
    if (operands.length === 0) {
      isAffine[node] = 1;
    } else if (isLinearOperation(graph, graph.codes[node], operands)) {
      if (operands.every((operand) => isAffine[operand])) isAffine[node] = 1;
      if (isAffine[node] || uses[node] === 1) isOpen[node] = 1;
    }
  }
  return isOpen;
}

function isLinearOperation(graph: OpcodeGraph, code: Opcode, [left, right]: Node[]): boolean {
  if (code === Opcode.Times) return graph.isConstant(left) || graph.isConstant(right);
  if (code === Opcode.Divide) return graph.isConstant(right) && graph.values[right] !== 0;
  return [Opcode.Plus, Opcode.Minus, Opcode.Negate, Opcode.SumList].includes(code);
}

function passWeight(graph: OpcodeGraph, node: Node, weights: Float64Array): void {
  const weight = weights[node];
  const operands = graph.operands(node);
  const [left, right] = operands;
  switch (graph.codes[node] as Opcode) {
    case Opcode.Times:
      if (graph.isConstant(left)) weights[right] += weight * graph.values[left];
      else weights[left] += weight * graph.values[right];
      break;
    case Opcode.Divide:
      weights[left] += weight / graph.values[right];
      break;
    case Opcode.Minus:
      weights[left] += weight;
      weights[right] -= weight;
      break;
    case Opcode.Negate:
      weights[left] -= weight;
      break;
    default:
      for (const operand of operands) weights[operand] += weight;
  }
}

/** Terms of weight zero stay, so that a parameter set to zero leaves the file's order alone. */
function collect(graph: OpcodeGraph, leaves: readonly Node[], weights: Float64Array): Parts {
  let constant = 0;
  const coefficients = new Map<number, number>();
  const terms: Node[] = [];
  for (const node of leaves) {
    if (node < graph.variables) coefficients.set(node, weights[node]);
    else if (graph.isConstant(node)) constant += weights[node] * graph.values[node];
    else terms.push(graph.scale(weights[node], node));
  }
  return { constant, coefficients, nonlinear: terms.length > 0 ? graph.sum(terms) : undefined };
}
