import { Op, OPERATORS, type BinaryOp, type Operation } from '../operators/operators.js';
import type { Poles, Span } from '../operators/record.js';
import { curveOver, isCurve, Regularity, regularityOver } from './curves.js';
import { mayHoldPole } from './elementary.js';
import { EMPTY, REALS, type Interval } from './interval.js';
import type { Box, FactorableProgram, Node } from './program.js';
import { enclose, isComparison, meetsBranchCut, UNDECIDED } from './operations.js';

/** Each node's values over a box, at the points where it is defined, and how regular it is there. */
export class Enclosure {
  readonly ranges: Box;
  readonly regularity: Uint8Array;

  constructor(readonly program: FactorableProgram) {
    this.ranges = program.nodes.map(() => REALS);
    this.regularity = new Uint8Array(program.nodes.length);
  }

  evaluate(box: Box): void {
    const { ranges, program } = this;
    for (let j = 0; j < program.variableCount; j++) ranges[j] = box[j];
    for (let k = program.variableCount; k < ranges.length; k++) ranges[k] = this.derive(k);
  }

  /** A node's range from its operands' present ones. Also updates its regularity. */
  derive(position: number): Interval {
    const { ranges, regularity } = this;
    const node = this.program.nodes[position];
    const { op, operands } = node;
    let inherited = Regularity.Smooth;
    for (let k = 0; k < operands.length; k++) {
      if (regularity[operands[k]] > inherited) inherited = regularity[operands[k]];
    }
    let range = rangeOf(node, ranges);
    if (range.isEmpty) regularity[position] = Regularity.Partial;
    else if (op === Op.Sum) regularity[position] = inherited;
    else if (op === Op.Select) range = this.select(position, range, inherited);
    else if (isComparison(op)) {
      if (inherited === Regularity.Partial && !range.isZero) range = UNDECIDED;
      regularity[position] = range.isPoint ? Regularity.Smooth : Regularity.Defined;
    } else regularity[position] = Math.max(inherited, ownRegularity(node, ranges));
    return range;
  }

  private select(position: number, range: Interval, inherited: Regularity): Interval {
    const { ranges, regularity } = this;
    const [test, whenTrue, whenFalse] = this.program.nodes[position].operands;
    const isSure = regularity[test] !== Regularity.Partial;
    if (isSure && (ranges[test].isZero || !ranges[test].has(0))) {
      regularity[position] = regularity[ranges[test].isZero ? whenFalse : whenTrue];
      return range;
    }
    regularity[position] = Math.max(inherited, Regularity.Defined);
    return ranges[whenTrue].hull(ranges[whenFalse]);
  }
}

export function rangeOf(node: Node, ranges: Box): Interval {
  const { op, operands, weights } = node;
  if (isCurve(node)) return curveOver(node, ranges[operands[0]]);
  if (op !== Op.Sum) {
    const third = op === Op.Select ? ranges[operands[2]] : undefined;
    return enclose(op as Operation, ranges[operands[0]], ranges[operands[1]], third);
  }
  let total = node.constant;
  for (let k = 0; k < operands.length; k++) {
    const term = ranges[operands[k]];
    if (term.isEmpty) return EMPTY;
    total = total.add(weights[k].mul(term));
  }
  return total;
}

/** Of a node's own operation, whatever its operands are like. A select's jumps are its test's. */
export function ownRegularity(node: Node, ranges: Box): Regularity {
  if (node.op === Op.Sum || node.op === Op.Select) return Regularity.Smooth;
  const a = ranges[node.operands[0]];
  if (isCurve(node)) return regularityOver(node, a);
  const b = ranges[node.operands[1]];
  const { domain, poles, smoothness } = OPERATORS[node.op as BinaryOp];
  if (!isDefinedOn(a, domain[0], poles[0]) || !isDefinedOn(b, domain[1], poles[1])) {
    return Regularity.Partial;
  }
  if (smoothness === 'smooth') return Regularity.Smooth;
  if (smoothness === 'kink') {
    return a.intersect(b).isEmpty ? Regularity.Smooth : Regularity.Continuous;
  }
  return node.op === Op.Atan2 && !meetsBranchCut(a, b) ? Regularity.Smooth : Regularity.Defined;
}

function isDefinedOn(x: Interval, domain: Span, poles: Poles): boolean {
  return domain[0] <= x.lower && x.upper <= domain[1] && !mayHoldPole(x, poles);
}
