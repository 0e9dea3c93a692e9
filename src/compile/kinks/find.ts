import { Op } from '../../operators/operators.js';
import { GraphOp, Kind, type Graph } from '../graph.js';
import { operandsOf, soleReaders, UNREAD } from './readers.js';

/**
 * A node that is not smooth everywhere. A corner is `abs`, `min` or `max`. A branch is an `ifElse`,
 * which may or may not be continuous. A jump is a `floor`, or a comparison used as a number.
 */
export interface Kink {
  readonly node: number;
  readonly kind: 'corner' | 'branch' | 'norm' | 'jump';
  /** The first root that uses it. */
  readonly root: number;
  /** Whether only the second derivative breaks, as in v·|v|. */
  readonly isMild: boolean;
  /** Of a norm, which is √Σ weight·node². */
  readonly components: readonly Component[];
}

export interface Component {
  readonly node: number;
  readonly weight: number;
}

const SUSPECTS = [Op.Abs, Op.Min, Op.Max, Op.Less, Op.LessEqual, Op.Floor, Op.Sqrt];
/** Enough for ½·ρ·c·A·v. A kink that is missed here is only looked at more closely. */
const LONGEST_PRODUCT = 6;
const NO_COMPONENTS: readonly Component[] = [];

/** In the order of their nodes. */
export function findKinks(graph: Graph, roots: Int32Array = graph.roots): Kink[] {
  const { ops, kinds, rootPositions } = graph;
  if (!hasSuspects(graph)) return [];
  const readers = soleReaders(graph, roots);
  const kinks: Kink[] = [];
  for (let node = 0, root = 0; node < ops.length; node++) {
    while (rootPositions[root] < node) root++;
    if (readers[node] === UNREAD || kinds[node] < Kind.Flat) continue;
    const kind = kindOf(graph, readers, node);
    const components = kind === 'norm' ? componentsOf(graph, node) : NO_COMPONENTS;
    if (!kind || !components) continue;
    const isMild = kind === 'corner' && isMildCorner(graph, readers, node);
    kinks.push({ node, kind, root, isMild, components });
  }
  return kinks;
}

/** Of an outline. An exponent that a form leaves open may turn out to be ½. */
export function isSurelySmooth(outline: Graph): boolean {
  const isSmooth = (form: Graph): boolean => !hasSuspects(form) && !form.ops.includes(Op.Pow);
  return !hasSuspects(outline) && [...outline.forms.values()].every(isSmooth);
}

function hasSuspects({ ops, values }: Graph): boolean {
  if (SUSPECTS.some((op) => ops.includes(op))) return true;
  // @wasm
  for (let node = 0; node < ops.length; node++) {
    if (ops[node] === GraphOp.Power && values[node] === 0.5) return true;
  }
  return false;
}

function kindOf(graph: Graph, readers: Int32Array, node: number): Kink['kind'] | undefined {
  const { ops, values, kinds, starts, operands } = graph;
  const first = operands[starts[node]];
  switch (ops[node]) {
    case Op.Abs:
    case Op.Min:
    case Op.Max:
      return kinds[node] === Kind.Smooth ? 'corner' : undefined;
    case Op.Select:
      return isBranch(graph, first) ? 'branch' : undefined;
    case Op.Less:
    case Op.LessEqual:
      return readers[node] < 0 || ops[readers[node]] === Op.Select ? undefined : 'jump';
    case Op.Floor:
      return 'jump';
    case GraphOp.Power:
      return values[node] === 0.5 ? 'norm' : undefined;
    case Op.Sqrt:
      return 'norm';
    default:
      return undefined;
  }
}

/** A test of a detached value picks among the pieces of a spline, which join smoothly. */
function isBranch({ ops, kinds, starts, operands }: Graph, test: number): boolean {
  const isInequality = ops[test] === Op.Less || ops[test] === Op.LessEqual;
  return isInequality && kinds[test] === Kind.Flat && ops[operands[starts[test]]] !== Op.Detach;
}

/** Absent unless what is under the root is a sum of squares that can all vanish, or with `mayHaveOffset`, such a sum and a positive number. */
export function componentsOf(
  graph: Graph,
  root: number,
  mayHaveOffset: boolean = false,
): Component[] | undefined {
  const { ops, values, kinds, linear, starts, operands, weights } = graph;
  const components: Component[] = [];
  const pending: Component[] = [{ node: operands[starts[root]], weight: 1 }];
  const isOffset = (value: number): boolean => value === 0 || (mayHaveOffset && value > 0);
  // Shared sums could otherwise be opened exponentially often.
  for (let budget = operands.length; budget > 0; budget--) {
    const term = pending.pop();
    if (!term) return components;
    const { node, weight } = term;
    const [a, b] = operandsOf(graph, node);
    if (weight === 0 || (ops[node] === Op.Constant && isOffset(weight * values[node]))) continue;
    if (weight < 0 || kinds[node] !== Kind.Smooth) break;
    if (ops[node] === GraphOp.Power ? values[node] === 2 : ops[node] === Op.Mul && a === b) {
      components.push({ node: a, weight });
    } else if (linear[node] && isOffset(values[node])) {
      for (let e = starts[node]; e < starts[node + 1]; e++) {
        pending.push({ node: operands[e], weight: weight * weights[e] });
      }
    } else break;
  }
  return undefined;
}

/** |u| or max(u, 0), raised to a power above 1 or multiplied by u. */
function isMildCorner(graph: Graph, readers: Int32Array, corner: number): boolean {
  const { ops, values, starts, operands } = graph;
  const isZero = (node: number): boolean => ops[node] === Op.Constant && values[node] === 0;
  const a = operands[starts[corner]];
  const b = operands[starts[corner + 1] - 1];
  if (ops[corner] !== Op.Abs && !isZero(a) && !isZero(b)) return false;
  const argument = isZero(a) ? b : a;
  for (let node = corner, reader = readers[node]; reader >= 0; reader = readers[(node = reader)]) {
    if (ops[reader] === GraphOp.Power) return values[reader] > 1;
    if (!hasFactor(graph, reader, node, 1)) return false;
    if (ops[reader] !== Op.Mul) continue;
    const first = operands[starts[reader]];
    const other = first === node ? operands[starts[reader] + 1] : first;
    if (other === node || hasFactor(graph, other, argument, LONGEST_PRODUCT)) return true;
  }
  return false;
}

/** Whether the node is a multiple of `factor`, through at most `depth` products. */
function hasFactor(graph: Graph, node: number, factor: number, depth: number): boolean {
  if (node === factor || depth === 0) return node === factor;
  const { ops, linear, values, starts, operands, weights } = graph;
  const start = starts[node];
  const count = starts[node + 1] - start;
  if (count === 0 || count > 2) return false;
  const leadsThere = (k: number): boolean =>
    hasFactor(graph, operands[start + k], factor, depth - 1);
  if (ops[node] === Op.Mul && !linear[node]) return leadsThere(0) || leadsThere(1);
  if (ops[node] === GraphOp.Scale) return leadsThere(1);
  if (!linear[node]) return ops[node] === Op.Div && leadsThere(0);
  if (values[node] !== 0) return false;
  return count === 1 || weights[start + 1] === 0
    ? leadsThere(0)
    : weights[start] === 0 && leadsThere(1);
}
