import { flatten } from '../../compile/flatten.js';
import { GraphOp, type Graph } from '../../compile/graph.js';
import { operandsOf } from '../../compile/kinks/readers.js';
import { findLinearRoots } from '../../compile/structure/linear.js';
import { Ranges } from '../../convexity/ranges.js';
import type { Expression } from '../../expression/expression.js';
import { factorise, LARGEST_INTEGER_PROGRAM } from '../../interval/factorise.js';
import { Interval } from '../../interval/interval.js';
import { Propagation } from '../../interval/propagation.js';
import type { Snapshot } from '../../model/snapshot.js';
import { placeTotals } from '../../model/unroll.js';
import { Op, OPERATORS, type Operation } from '../../operators/operators.js';
import { Additions } from './additions.js';
import type { DisjunctiveModel } from './disjunctive-model.js';
import { LinearBounds } from './linear-bounds.js';

/** Each round carries a bound one row further. A longer chain leaves a choice to be branched on. */
const PROPAGATION_ROUNDS = 30;

/**
 * What each compared expression can be at the feasible points whose minimised objective is at most the
 * cutoff. It has no entry if it may be undefined there, since a row with a big M would then rule points out.
 */
export function impliedRanges(model: DisjunctiveModel, cutoff: number): Map<Expression, Interval> {
  const comparisons = model.disjunctions.flatMap(({ alternatives }) => [
    ...new Set(alternatives.flat()),
  ]);
  const bodies = [...new Set(comparisons.map((comparison) => model.bodyOf(comparison)))];
  const graph = flatten(placeTotals(model.snapshot.definition, bodies));
  const isAffine = findLinearRoots(graph, false);
  const { snapshot, meanings } = model;
  const additions = new Additions(snapshot);
  // The meanings hold at every feasible point, and pass bounds on to the added variables.
  const added = snapshot.definition.variables.slice(snapshot.start.length - meanings.length);
  added.forEach((variable, k) => additions.addRow('', variable.sub(meanings[k]), 0, 0));
  const rows = bodies.map((body, k) =>
    isAffine[k] && body.op !== Op.Variable
      ? additions.addRow('', body, -Infinity, Infinity)
      : undefined,
  );
  const propagation = propagate(additions.finish(), cutoff);
  const linear = propagation && new LinearBounds(propagation.program, propagation.box);
  const ranges = Ranges.of(graph, withBox(snapshot, propagation));
  const isDefined = new Uint8Array(graph.ops.length);
  for (let node = 0; node < isDefined.length; node++) {
    const operands = operandsOf(graph, node);
    isDefined[node] = Number(
      operands.every((k) => isDefined[k]) && isInsideDomain(graph, ranges, node),
    );
  }
  return new Map(
    bodies.flatMap((body, k) => {
      const [root, row] = [graph.roots[k], rows[k]];
      if (!isDefined[root]) return [];
      return [[body, (row === undefined ? undefined : linear?.rangeOf(row)) ?? ranges.of(root)]];
    }),
  );
}

/** With the bounds that its rows imply. */
export function withImpliedBounds(snapshot: Snapshot): Snapshot {
  return withBox(snapshot, propagate(snapshot, Infinity));
}

/** Absent if the model is too large. Whether it has no point at all is for the search to find, so then too. */
function propagate(snapshot: Snapshot, cutoff: number): Propagation | undefined {
  const program = factorise(snapshot, LARGEST_INTEGER_PROGRAM);
  const propagation = program && new Propagation(program);
  const declared = Array.from(snapshot.lower, (lower, j) => new Interval(lower, snapshot.upper[j]));
  return propagation?.load(declared) && propagation.contract(cutoff, PROPAGATION_ROUNDS)
    ? propagation
    : undefined;
}

function withBox(snapshot: Snapshot, propagation: Propagation | undefined): Snapshot {
  if (!propagation) return snapshot;
  const count = snapshot.lower.length;
  return {
    ...snapshot,
    lower: propagation.lows.slice(0, count),
    upper: propagation.highs.slice(0, count),
  };
}

/** Strictly, since a slope is infinite at the edge of a domain. */
function isInsideDomain(graph: Graph, ranges: Ranges, node: number): boolean {
  const { ops, values, linear } = graph;
  const op = ops[node];
  if (linear[node] || op <= Op.Sum || op === Op.Select || op === GraphOp.Scale) return true;
  if (op === Op.Total) return false;
  const operands = Array.from(operandsOf(graph, node), (operand) => ranges.of(operand));
  if (op === GraphOp.Power) {
    const exponent = values[node];
    return Number.isInteger(exponent)
      ? exponent >= 0 || !operands[0].has(0)
      : operands[0].lower > 0;
  }
  const operator = OPERATORS[op as Exclude<Operation, Op.Select>];
  const [domains, poles] =
    operator.arity === 1
      ? [[operator.domain], [operator.poles]]
      : [operator.domain, operator.poles];
  return operands.every((range, k) => {
    const [from, to] = domains[k];
    const places = poles[k];
    const isInside =
      (from === -Infinity || range.lower > from) && (to === Infinity || range.upper < to);
    return (
      isInside &&
      ('period' in places ? ranges.of(node).isBounded : !places.some((pole) => range.has(pole)))
    );
  });
}
