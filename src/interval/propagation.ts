import { Op } from '../operators/operators.js';
import { isCurve, preimageOf } from './curves.js';
import { Enclosure } from './enclosure.js';
import { Interval, otherFactor, REALS } from './interval.js';
import type { Box, FactorableProgram, Node } from './program.js';

/** Another round is worth its cost if this one cut a variable to this share of its width. */
const WORTHWHILE_SHARE = 0.9;

/**
 * Narrows each node's range to what it can be at the feasible points of a box whose objective is at
 * most a cutoff, by passes up and down the program.
 */
export class Propagation extends Enclosure {
  /** 1 where a node's range is narrower than its operands alone would make it. */
  private readonly isNarrowed: Uint8Array;
  private readonly prefixes: Interval[] = [];
  private hasProgressed: boolean = false;

  constructor(program: FactorableProgram) {
    super(program);
    this.isNarrowed = new Uint8Array(program.nodes.length);
  }

  get box(): Box {
    return this.ranges.slice(0, this.program.variableCount);
  }

  /** Starts again from a box. */
  load(box: Box): void {
    this.ranges.fill(REALS);
    for (let j = 0; j < box.length; j++) this.ranges[j] = box[j];
  }

  /** Returns false if no point is left. */
  contract(cutoff: number, rounds: number): boolean {
    const { rows, limits, objective } = this.program;
    if (!this.narrow(objective, new Interval(-Infinity, cutoff))) return false;
    if (!rows.every((row, i) => this.narrow(row, limits[i]))) return false;
    this.hasProgressed = true;
    for (let round = 0; this.passUp(); round++) {
      if (round === rounds || !this.hasProgressed) return true;
      this.hasProgressed = false;
      if (!this.passDown()) return false;
    }
    return false;
  }

  /** Returns false if nothing is left of the node's range. */
  narrow(position: number, allowed: Interval): boolean {
    const before = this.ranges[position];
    const after = before.intersect(allowed);
    if (after === before) return true;
    this.ranges[position] = after;
    this.isNarrowed[position] = 1;
    if (position < this.program.variableCount && !(after.width > WORTHWHILE_SHARE * before.width)) {
      this.hasProgressed = true;
    }
    return !after.isEmpty;
  }

  private passUp(): boolean {
    const { ranges, isNarrowed } = this;
    const { variableCount, isRequired, nodes } = this.program;
    for (let k = variableCount; k < ranges.length; k++) {
      const derived = this.derive(k);
      ranges[k] = isRequired[k] ? derived.intersect(ranges[k]) : derived;
      if (isRequired[k] && ranges[k].isEmpty) return false;
      // A curve also keeps its operand inside its domain.
      isNarrowed[k] = ranges[k] !== derived || (this.regularity[k] && isCurve(nodes[k])) ? 1 : 0;
    }
    return true;
  }

  private passDown(): boolean {
    const { variableCount, isRequired, nodes } = this.program;
    for (let k = nodes.length - 1; k >= variableCount; k--) {
      if (!isRequired[k] || !this.isNarrowed[k]) continue;
      if (!this.narrowOperands(nodes[k], this.ranges[k])) return false;
    }
    return true;
  }

  private narrowOperands(node: Node, range: Interval): boolean {
    const { ranges } = this;
    if (node.op === Op.Sum) return this.narrowTerms(node, range);
    const [a, b] = node.operands;
    if (isCurve(node)) return this.narrow(a, preimageOf(node, range, ranges[a]));
    switch (node.op) {
      case Op.Mul:
        return (
          this.narrow(a, otherFactor(range, ranges[b], ranges[a])) &&
          this.narrow(b, otherFactor(range, ranges[a], ranges[b]))
        );
      case Op.Div:
        return (
          this.narrow(a, range.mul(ranges[b])) &&
          this.narrow(b, otherFactor(ranges[a], range, ranges[b]))
        );
      case Op.Max: {
        const ceiling = new Interval(-Infinity, range.upper);
        return (
          this.narrow(a, ranges[b].upper < range.lower ? range : ceiling) &&
          this.narrow(b, ranges[a].upper < range.lower ? range : ceiling)
        );
      }
      default:
        return true;
    }
  }

  private narrowTerms({ operands, weights, constant }: Node, range: Interval): boolean {
    const { ranges, prefixes } = this;
    prefixes[0] = constant;
    for (let k = 1; k < operands.length; k++) {
      prefixes[k] = prefixes[k - 1].add(weights[k - 1].mul(ranges[operands[k - 1]]));
    }
    let rest = range;
    for (let k = operands.length - 1; k >= 0; k--) {
      const operand = operands[k];
      const allowed = otherFactor(rest.sub(prefixes[k]), weights[k], ranges[operand]);
      if (!this.narrow(operand, allowed)) return false;
      rest = rest.sub(weights[k].mul(ranges[operand]));
    }
    return true;
  }
}
