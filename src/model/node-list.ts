import { Constant, Expression, Select, Sum } from '../expression/expression.js';
import { refuseBlackBox, type Call } from '../expression/external.js';
import { Instance, type Form } from '../expression/instance.js';
import type { Variable } from '../expression/symbols.js';
import { Positions, topologicalOrder } from '../expression/traverse.js';
import { Op } from '../operators/operators.js';
import { IntegerList, NumberList } from '../wasm/lists.js';

/** The operation of an instance in an outline, whose value is its form's id. Numbered clear of all others. */
export const INSTANCE = 98;

/** Stands for a node of the list, in an expression that is about to join it. */
class Listed extends Expression {
  constructor(readonly node: number) {
    super(Op.Variable, undefined, undefined);
  }
}

/** Expressions as flat numbers, operands before their users. A large file is never made into objects. */
export class NodeList {
  readonly ops: IntegerList;
  /** A constant's value, a symbol's index or a sum's offset. */
  readonly values: NumberList;
  /** Node i has `operands[starts[i]] … operands[starts[i + 1] − 1]`. */
  readonly starts: IntegerList;
  readonly operands: IntegerList;
  /** Of a sum's terms. */
  readonly weights: NumberList;
  /** By their ids. */
  readonly forms: Map<number, Form> = new Map();

  constructor(nodeCount: number, operandCount: number) {
    this.ops = new IntegerList(nodeCount);
    this.values = new NumberList(nodeCount);
    this.starts = new IntegerList(nodeCount + 1);
    this.operands = new IntegerList(operandCount);
    this.weights = new NumberList(operandCount);
    this.starts.append(0);
  }

  /** Lists a `topologicalOrder`, so that each node keeps its position. */
  static of(order: readonly Expression[], isOutline: boolean): NodeList {
    const isWhole = (node: Expression): node is Instance => isOutline && node instanceof Instance;
    const list = new NodeList(
      order.length,
      order.reduce((count, node) => count + (isWhole(node) ? node.terms.length : node.arity), 0),
    );
    const positions = new Positions(order);
    const nodeOf = (operand: Expression): number => positions.of(operand);
    for (let node = 0; node < order.length; node++) {
      const expression = order[node];
      if (isWhole(expression)) list.addInstance(expression, nodeOf);
      else list.addExpression(expression, nodeOf);
    }
    return list;
  }

  get length(): number {
    return this.ops.length;
  }

  reserve(nodeCount: number, operandCount: number): void {
    for (const list of [this.ops, this.values, this.starts]) list.reserve(nodeCount);
    for (const list of [this.operands, this.weights]) list.reserve(operandCount);
  }

  /** Of the node that `endNode` will add. Both need room. */
  addOperand(node: number, weight: number): void {
    this.operands.append(node);
    this.weights.append(weight);
  }

  endNode(op: number, value: number): number {
    this.ops.append(op);
    this.values.append(value);
    this.starts.append(this.operands.length);
    return this.ops.length - 1;
  }

  /** Adds what `build` makes of these nodes, and returns its root. */
  addBuilt(nodes: readonly number[], build: (operands: Expression[]) => Expression): number {
    const { ops, values } = this;
    const root = build(
      nodes.map((node) =>
        ops.items[node] === Op.Constant ? new Constant(values.items[node]) : new Listed(node),
      ),
    );
    const added = new Map<Expression, number>();
    const nodeOf = (operand: Expression): number =>
      operand instanceof Listed ? operand.node : (added.get(operand) as number);
    for (const part of topologicalOrder([root])) {
      if (part instanceof Listed) continue;
      this.reserve(1, part.arity);
      added.set(part, this.addExpression(part, nodeOf));
    }
    return nodeOf(root);
  }

  /** An object for every node, where the only symbols are these variables. */
  toExpressions(variables: readonly Variable[]): Expression[] {
    const [starts, operands, values] = [this.starts.items, this.operands.items, this.values.items];
    const made: Expression[] = [];
    const make = (op: Op, node: number): Expression => {
      if (op === Op.Constant) return new Constant(values[node]);
      if (op === Op.Variable) return variables[values[node]];
      const [from, to] = [starts[node], starts[node + 1]];
      const [first, second] = [
        made[operands[from]],
        to > from + 1 ? made[operands[from + 1]] : undefined,
      ];
      if (op === Op.Select)
        return new Select(first, second as Expression, made[operands[from + 2]]);
      if (op !== Op.Sum) return new Expression(op, first, second);
      const terms: Expression[] = [];
      const weights: number[] = [];
      for (let e = from; e < to; e++) {
        terms.push(made[operands[e]]);
        weights.push(this.weights.items[e]);
      }
      return new Sum(terms, weights, values[node]);
    };
    for (let node = 0; node < this.length; node++) made.push(make(this.ops.items[node], node));
    return made;
  }

  private addInstance({ form, terms }: Instance, nodeOf: (operand: Expression) => number): void {
    for (const term of terms) this.addOperand(nodeOf(term), 1);
    this.endNode(INSTANCE, form.id);
    this.forms.set(form.id, form);
  }

  private addExpression(expression: Expression, nodeOf: (operand: Expression) => number): number {
    const { op, arity } = expression;
    if (op === Op.Constant) return this.endNode(op, (expression as Constant).value);
    if (op <= Op.Parameter) return this.endNode(op, (expression as Variable).index);
    if (op === Op.External)
      refuseBlackBox((expression as Call).box, 'A limit, or whatever else needs a formula,');
    const weights = op === Op.Sum ? (expression as Sum).weights : undefined;
    for (let k = 0; k < arity; k++)
      this.addOperand(nodeOf(expression.operand(k)), weights ? weights[k] : 1);
    return this.endNode(op, op === Op.Sum ? (expression as Sum).offset : 0);
  }
}

/** Some expressions, both as a list and on demand as objects. */
export interface Listing {
  readonly nodes: NodeList;
  /** The node of each expression. */
  readonly roots: Int32Array;
  /** By node. */
  expressions(): readonly Expression[];
}

export function listingOf(roots: readonly Expression[], isOutline: boolean = false): Listing {
  const order = topologicalOrder(roots, isOutline);
  const positions = new Positions(order);
  return {
    nodes: NodeList.of(order, isOutline),
    roots: Int32Array.from(roots, (root) => positions.of(root)),
    expressions: (): readonly Expression[] => order,
  };
}
