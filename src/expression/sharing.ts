import type { ExpressionNode } from './node.js';
import { layOut, type Piece } from './layout.js';

/** Text may be this many times the size of the graph before repeats are given names. */
const MAXIMUM_EXPANSION: number = 20;

interface Usage {
  /** Places that print the node. */
  uses: number;
  /** Nodes in its text when written out in full. */
  size: number;
}

/**
 * Names the nodes that are printed more than once, operands first, if writing them all out would
 * make the text far larger than the graph. Otherwise the map is empty.
 */
export function nameSharedNodes(roots: readonly ExpressionNode[]): Map<ExpressionNode, string> {
  const usages = measure(roots);
  let graphSize = 0;
  let textSize = 0;
  for (const root of roots) textSize += (usages.get(root) as Usage).size;
  for (const { uses } of usages.values()) graphSize += uses;

  const names = new Map<ExpressionNode, string>();
  if (textSize <= MAXIMUM_EXPANSION * graphSize) return names;
  for (const [node, { uses, size }] of usages) {
    if (uses > 1 && size > 1) names.set(node, `#${names.size + 1}`);
  }
  return names;
}

/** Not by `topologicalOrder`, since whoever is printing a message may still need its positions. */
function measure(roots: readonly ExpressionNode[]): Map<ExpressionNode, Usage> {
  const usages = new Map<ExpressionNode, Usage>();
  // A node is met first alone, and again with its operands once they are measured.
  const pending: [ExpressionNode, ExpressionNode[]?][] = roots.toReversed().map((root) => [root]);
  for (let entry = pending.pop(); entry; entry = pending.pop()) {
    const [node, measured] = entry;
    const known = usages.get(node);
    if (known) {
      known.uses++;
    } else if (measured) {
      const size = measured.reduce(
        (total, operand) => total + (usages.get(operand) as Usage).size,
        1,
      );
      usages.set(node, { uses: 1, size });
    } else {
      const operands = layOut(node).pieces.flatMap((piece: Piece): ExpressionNode[] =>
        typeof piece === 'string' ? [] : [piece.node],
      );
      pending.push([node, operands]);
      for (const operand of operands.toReversed()) pending.push([operand]);
    }
  }
  return usages;
}
