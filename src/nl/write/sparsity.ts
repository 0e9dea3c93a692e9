import type { Arrangement } from './arrangement.js';
import type { OpcodeGraph, Node } from './opcode-graph.js';

/** Longer lists are not kept: along a chain they would take memory quadratic in its length. */
const MAX_KEPT_VARIABLES = 32;

/** Finds the variables under a node, which a file must list even where their coefficient is 0. */
export class Sparsity {
  private readonly graph: OpcodeGraph;
  /** Spares a deep shared expression of few variables a walk for every row that uses it. */
  private readonly kept: Map<Node, readonly Node[]> = new Map();
  private readonly visitor: Int32Array;
  private walks: number = 0;

  constructor({ graph, defined }: Arrangement) {
    this.graph = graph;
    this.visitor = new Int32Array(graph.size);
    const wide = new Set<Node>();
    for (const node of defined) {
      const variables = this.walk(node, wide);
      if (variables && variables.length <= MAX_KEPT_VARIABLES) this.kept.set(node, variables);
      else wide.add(node);
    }
  }

  variablesUnder(root: Node): Node[] {
    return this.walk(root) as Node[];
  }

  /** Gives up on meeting a node of `stops`. */
  private walk(root: Node, stops?: ReadonlySet<Node>): Node[] | undefined {
    const { graph, visitor } = this;
    const walk = ++this.walks;
    const variables: Node[] = [];
    const pending = [root];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (visitor[node] === walk) continue;
      visitor[node] = walk;
      if (stops?.has(node)) return undefined;
      if (node < graph.variables) variables.push(node);
      else for (const next of this.kept.get(node) ?? graph.operands(node)) pending.push(next);
    }
    return variables;
  }
}
