import { isCurve } from '../../interval/curves.js';
import { Interval, ONE, point } from '../../interval/interval.js';
import type { Findings, Propagation } from '../../interval/propagation.js';
import { Op } from '../../operators/operators.js';
import { Inequality } from './inequality.js';
import type { Relaxation } from './relaxation.js';

const PROPAGATION_ROUNDS = 6;
/** A binary has to move an end by this share of the range to be worth a cut. */
const LEAST_SHARE = 0.05;
/** The pool is scanned at many boxes, so it is kept to this many cuts for each node. */
const CUTS_PER_NODE = 4;
/** A range this narrow is a point. */
const NARROW = 1e-9;
/** Some tenths of a second. */
const MOST_WORK = 5e7;

/**
 * Tries both values of each binary variable in the first box. What follows from both narrows the box,
 * and what follows from one becomes a cut, which is how a big M shrinks to its true size. Returns false
 * if no point is left.
 */
export function* findImplications(
  propagation: Propagation,
  relaxation: Relaxation,
  cutoff: number,
): Generator<undefined, boolean> {
  const { program, lows, highs, users } = propagation;
  const { nodes, variableCount, isWhole } = program;
  const operands = nodes.flatMap((node) => (isCurve(node) ? node.operands : []));
  const lastWork = propagation.work + MOST_WORK;
  if (!propagation.contract(cutoff, PROPAGATION_ROUNDS)) return false;
  // What an earlier look at a larger box found is weaker.
  relaxation.pool.length = 0;
  for (let j = 0; j < variableCount && propagation.work < lastWork; j++) {
    if (!isWhole[j] || lows[j] !== 0 || highs[j] !== 1) continue;
    const before = propagation.save();
    const cases = [0, 1].flatMap((value) => {
      const isLeft =
        propagation.narrow(j, point(value)) && propagation.contract(cutoff, PROPAGATION_ROUNDS);
      const findings = isLeft ? [propagation.save()] : [];
      propagation.restore(before);
      return findings;
    });
    const [off, on = off] = cases;
    if (!off) return false;
    for (let k = 0; k < nodes.length; k++) {
      if (
        !program.isRequired[k] ||
        (off.ranges[k] === before.ranges[k] && on.ranges[k] === before.ranges[k])
      )
        continue;
      if (!propagation.suggest(k, off.ranges[k].hull(on.ranges[k]))) return false;
      const isOfUse = k < variableCount ? k !== j : users[j].includes(k) && nodes[k].op === Op.Sum;
      if (isOfUse && on !== off) addCuts(propagation, relaxation, j, k, [off, on]);
    }
    for (const operand of on === off ? [] : operands) {
      const value = cases.findIndex(({ ranges }) => ranges[operand].width < NARROW);
      if (value < 0 || operand === j || before.ranges[operand].width < NARROW) continue;
      const known = relaxation.tangents.switches.get(operand);
      // The binary that shares a row with the operand is its own switch. Others only set that one.
      if (known && !users[operand].some((user) => users[j].includes(user))) continue;
      relaxation.tangents.switches.set(operand, {
        binary: j,
        off: value,
        rest: cases[value].ranges[operand],
      });
    }
    if (!propagation.contract(cutoff, PROPAGATION_ROUNDS)) return false;
    yield;
  }
  return true;
}

/** side·node ≤ its end while the binary is 0, plus the binary times the change in that end. */
function addCuts(
  { program: { nodes, variableCount } }: Propagation,
  { pool }: Relaxation,
  binary: number,
  position: number,
  cases: readonly Findings[],
): void {
  const [off, on] = cases.map(({ ranges }) => ranges[position]);
  for (const side of [1, -1]) {
    const [first, second] = [off, on].map((range: Interval) => point(range.scale(side).upper));
    const change = first.sub(second);
    const size = Math.min(off.hull(on).width, Math.max(first.magnitude, second.magnitude));
    if (
      !(change.magnitude > LEAST_SHARE * size + NARROW) ||
      pool.length > CUTS_PER_NODE * nodes.length
    )
      continue;
    const cut = new Inequality(first.neg()).add(change, binary);
    if (position < variableCount) cut.add(ONE.scale(side), position);
    else {
      const { operands, weights, constant } = nodes[position];
      operands.forEach((operand, e) => cut.add(weights[e].scale(side), operand));
      cut.shift(constant.scale(side));
    }
    const row = cut.toRow();
    if (row) pool.push(row);
  }
}
