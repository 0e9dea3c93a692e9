import { ModelError } from '../errors.js';
import { quote } from './checks.js';
import type { Expression } from './expression.js';
import { Op } from '../operators/operators.js';
import type { SymbolNode } from './node.js';

/** A variable or parameter under `root` that `owner` did not declare. */
export function foreignSymbol(root: Expression, owner: object): SymbolNode | undefined {
  let node = root;
  // Under a node of mixed ownership, some operand is foreign or mixed in its turn.
  while (node.sampleSymbol === null) {
    let position = 0;
    while (belongsTo(node.operand(position), owner)) position++;
    node = node.operand(position);
  }
  return belongsTo(node, owner) ? undefined : node.sampleSymbol;
}

export function checkOwner(root: Expression, owner: object, subject: () => string): void {
  const symbol = foreignSymbol(root, owner);
  if (!symbol) return;
  const kind =
    symbol.op === Op.Variable ? 'variable' : symbol.op === Op.Column ? 'column' : 'parameter';
  throw new ModelError(
    `The ${kind} ${quote(symbol.name)} in ${subject()} belongs to another model.`,
  );
}

function belongsTo({ sampleSymbol }: Expression, owner: object): boolean {
  return sampleSymbol === undefined || sampleSymbol?.owner === owner;
}
