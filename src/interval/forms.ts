import { Op } from '../operators/operators.js';
import { Regularity } from './curves.js';
import { ownRegularity, rangeOf } from './enclosure.js';
import { ONE, ZERO, type Interval } from './interval.js';
import type { Box, Node } from './program.js';

/** offset + Σ weight·node */
export interface Form {
  readonly offset: Interval;
  readonly terms: ReadonlyMap<number, Interval>;
}

/** A longer sum enters another as one node, or a chain of additions would take quadratic time. */
export const LONGEST_MERGED_SUM = 300;

const NO_TERMS: ReadonlyMap<number, Interval> = new Map();

export function constantForm(offset: Interval): Form {
  return { offset, terms: NO_TERMS };
}

export function nodeForm(node: number, weight: Interval = ONE): Form {
  return { offset: ZERO, terms: new Map([[node, weight]]) };
}

/** The node and weight of a form that has nothing else. */
export function loneTerm({ offset, terms }: Form): [number, Interval] | undefined {
  return offset.isZero && terms.size === 1 ? terms.entries().next().value : undefined;
}

/** Makes nodes, each distinct one once. */
export class NodePool {
  readonly nodes: Node[] = [];
  /** Each node's values within the variables' bounds. */
  readonly ranges: Box;
  /** The nodes that may be undefined within those bounds. */
  private readonly partial: Set<number> = new Set();
  private readonly known: Map<string, number> = new Map();
  private readonly sums: Map<Form, number> = new Map();
  /** Two constants with one enclosure may still differ, so only points are told apart by value. */
  private readonly inexact: Map<Interval, string> = new Map();

  constructor(bounds: Box) {
    this.ranges = bounds.slice();
    for (let j = 0; j < bounds.length; j++) {
      this.nodes.push({ op: Op.Variable, operands: [], weights: [], constant: ZERO });
    }
  }

  make(op: Node['op'], operands: number[], constant: Interval = ZERO): number {
    return this.intern({ op, operands, weights: [], constant });
  }

  /** The node with a form's value. */
  nodeOf(form: Form): number {
    const lone = loneTerm(form);
    return lone?.[1].isWithin(ONE) ? lone[0] : this.sumOf(form);
  }

  /** The reverse of `nodeOf`. */
  formOf(node: number): Form {
    const { op, operands, weights, constant } = this.nodes[node];
    if (op !== Op.Sum) return nodeForm(node);
    return { offset: constant, terms: new Map(operands.map((term, k) => [term, weights[k]])) };
  }

  sumOf(form: Form): number {
    let node = this.sums.get(form);
    if (node !== undefined) return node;
    const operands = [...form.terms.keys()].sort((a, b) => a - b);
    const weights = operands.map((operand) => form.terms.get(operand) as Interval);
    node = this.intern({ op: Op.Sum, operands, weights, constant: form.offset });
    this.sums.set(form, node);
    return node;
  }

  /** offset + Σ weight·form. A weight of 0 silences its form, as it does in the compiled model. */
  combine(parts: readonly (readonly [Interval, Form])[], offset: Interval = ZERO): Form {
    const terms = new Map<number, Interval>();
    for (const [weight, given] of parts) {
      if (weight.isZero) continue;
      const form = given.terms.size > LONGEST_MERGED_SUM ? nodeForm(this.sumOf(given)) : given;
      offset = offset.add(weight.mul(form.offset));
      for (const [node, inner] of form.terms) {
        const product = weight.mul(inner);
        const total = terms.get(node)?.add(product) ?? product;
        // u − u is still undefined where u is.
        if (total.isZero && !this.partial.has(node)) terms.delete(node);
        else terms.set(node, total);
      }
    }
    return { offset, terms };
  }

  private intern(node: Node): number {
    const constants = [node.constant, ...node.weights].map((value) => this.keyOf(value));
    const key = `${node.op}:${node.operands.join()}:${constants.join()}`;
    const position = this.known.get(key);
    if (position !== undefined) return position;
    this.known.set(key, this.nodes.length);
    const isPartial =
      node.operands.some((operand) => this.partial.has(operand)) ||
      ownRegularity(node, this.ranges) === Regularity.Partial;
    if (isPartial) this.partial.add(this.nodes.length);
    this.ranges.push(rangeOf(node, this.ranges));
    return this.nodes.push(node) - 1;
  }

  private keyOf(value: Interval): string {
    if (value.isPoint) return String(value.lower);
    if (!this.inexact.has(value)) this.inexact.set(value, `#${this.inexact.size}`);
    return this.inexact.get(value) as string;
  }
}
