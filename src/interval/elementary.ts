import { OPERATIONS } from '../operators/families.js';
import { Op, OPERATORS, type UnaryOperation } from '../operators/operators.js';
import type { Periodic, Poles, Span } from '../operators/record.js';
import { EMPTY, Interval, REALS } from './interval.js';
import { libraryDown, libraryUp } from './rounding.js';

/** More than the relative error of a count of periods. */
const PERIOD_ERROR = 8 * Number.EPSILON;

type Rule = (x: Interval) => Interval;

/** These round nothing, so they need none of the margin that the rules made from records add. */
const EXACT_RULES: Readonly<Partial<Record<UnaryOperation, Rule>>> = {
  [Op.Neg]: (x) => x.neg(),
  [Op.Abs]: (x) => x.abs(),
  [Op.Detach]: (x) => x,
  [Op.Floor]: (x) => new Interval(Math.floor(x.lower), Math.floor(x.upper)),
};

/** By operation. */
const DOMAINS: Interval[] = [];
const RULES: Rule[] = [];
for (const op of OPERATIONS.filter((op): op is UnaryOperation => OPERATORS[op].arity === 1)) {
  DOMAINS[op] = new Interval(...OPERATORS[op].domain);
  RULES[op] = EXACT_RULES[op] ?? acrossPoles(op, betweenPoles(op));
}

/** Over the part of x where the function is defined. x may be empty. */
export function elementary(op: UnaryOperation, x: Interval): Interval {
  const defined = x.intersect(DOMAINS[op]);
  return defined.isEmpty ? EMPTY : RULES[op](defined);
}

export function elementaryDomain(op: UnaryOperation): Interval {
  return DOMAINS[op];
}

export function mayHoldPole(x: Interval, poles: Poles): boolean {
  if ('period' in poles) return mayHold(x, poles);
  for (let k = 0; k < poles.length; k++) if (x.has(poles[k])) return true;
  return false;
}

/** A pole at an end of the domain is only an infinite value there. */
function acrossPoles(op: UnaryOperation, rule: Rule): Rule {
  const { domain, poles } = OPERATORS[op];
  if (!('period' in poles) && poles.every((pole) => domain.includes(pole))) return rule;
  return (x: Interval): Interval => (mayHoldPole(x, poles) ? REALS : rule(x));
}

function betweenPoles(op: UnaryOperation): Rule {
  const { monotonicity, range } = OPERATORS[op];
  const image = trustedEnds(range);
  const rule = monotone(op, image);
  switch (monotonicity) {
    case 'increasing':
    case 'decreasing':
      return rule;
    case 'valley':
    case 'hill':
      return (x: Interval): Interval => rule(x.abs());
    default:
      return wave(rule, image, monotonicity.peaks);
  }
}

/** An end such as π/2 is rounded, perhaps inward, so it bounds nothing. */
function trustedEnds([lower, upper]: Span): Interval {
  return new Interval(
    Number.isInteger(lower) ? lower : -Infinity,
    Number.isInteger(upper) ? upper : Infinity,
  );
}

/** Rising or falling. */
function monotone(op: UnaryOperation, image: Interval): Rule {
  const at = OPERATORS[op].value;
  return (x: Interval): Interval => {
    const first = at(x.lower, 0, 0);
    const last = x.isPoint ? first : at(x.upper, 0, 0);
    return new Interval(
      Math.max(image.lower, libraryDown(Math.min(first, last))),
      Math.min(image.upper, libraryUp(Math.max(first, last))),
    );
  };
}

function wave(atEnds: Rule, image: Interval, peaks: Periodic): Rule {
  const troughs = { period: peaks.period, phase: peaks.phase + 0.5 };
  return (x: Interval): Interval => {
    if (!x.isBounded) return image;
    const { lower, upper } = atEnds(x);
    return new Interval(
      mayHold(x, troughs) ? image.lower : lower,
      mayHold(x, peaks) ? image.upper : upper,
    );
  };
}

function mayHold(x: Interval, { period, phase }: Periodic): boolean {
  const doubt = PERIOD_ERROR * (1 + x.magnitude / period);
  return !(Math.ceil(x.lower / period - phase - doubt) > x.upper / period - phase + doubt);
}
