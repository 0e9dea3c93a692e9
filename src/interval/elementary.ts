import { DerivedOp, SCALAR_FUNCTIONS } from '../autodiff/operations.js';
import { Op, type UnaryOp } from '../operators/operators.js';
import { EMPTY, Interval, NON_NEGATIVE, REALS } from './interval.js';
import { libraryDown, libraryUp } from './rounding.js';

export type ElementaryOp = UnaryOp | DerivedOp;

const UNIT: Interval = new Interval(-1, 1);
const SHARE: Interval = new Interval(0, 1);
/** More than the relative error of a count of periods. */
const PERIOD_ERROR = 8 * Number.EPSILON;

/** The closure of each domain that is not all the reals. */
export const DOMAINS: Readonly<Partial<Record<ElementaryOp, Interval>>> = {
  [Op.Sqrt]: NON_NEGATIVE,
  [Op.Log]: NON_NEGATIVE,
  [Op.Log10]: NON_NEGATIVE,
  [Op.Asin]: UNIT,
  [Op.Acos]: UNIT,
  [Op.Atanh]: UNIT,
  [Op.Acosh]: new Interval(1, Infinity),
};

type Rule = (x: Interval) => Interval;

const cosh: Rule = monotone(Op.Cosh, new Interval(1, Infinity));
const tanhSlope: Rule = monotone(DerivedOp.TanhSlope, SHARE);
const tan: Rule = monotone(Op.Tan, REALS);

const RULES: Readonly<Record<ElementaryOp, Rule>> = {
  [Op.Neg]: (x) => x.neg(),
  [Op.Abs]: (x) => x.abs(),
  [Op.Detach]: (x) => x,
  [Op.Floor]: (x) => new Interval(Math.floor(x.lower), Math.floor(x.upper)),
  [Op.Sqrt]: monotone(Op.Sqrt, NON_NEGATIVE),
  [Op.Exp]: monotone(Op.Exp, NON_NEGATIVE),
  [Op.Log]: monotone(Op.Log, REALS),
  [Op.Log10]: monotone(Op.Log10, REALS),
  [Op.Sin]: wave(Op.Sin, 0.25),
  [Op.Cos]: wave(Op.Cos, 0),
  [Op.Tan]: (x) => (holdsPoleOfTan(x) ? REALS : tan(x)),
  [Op.Asin]: monotone(Op.Asin, REALS),
  [Op.Acos]: monotone(Op.Acos, NON_NEGATIVE),
  [Op.Atan]: monotone(Op.Atan, REALS),
  [Op.Sinh]: monotone(Op.Sinh, REALS),
  [Op.Cosh]: (x) => cosh(x.abs()),
  [Op.Tanh]: monotone(Op.Tanh, UNIT),
  [Op.Asinh]: monotone(Op.Asinh, REALS),
  [Op.Acosh]: monotone(Op.Acosh, NON_NEGATIVE),
  [Op.Atanh]: monotone(Op.Atanh, REALS),
  [Op.Erf]: monotone(Op.Erf, UNIT),
  [Op.Sigmoid]: monotone(Op.Sigmoid, SHARE),
  [Op.Softplus]: monotone(Op.Softplus, NON_NEGATIVE),
  [DerivedOp.TanhSlope]: (x) => tanhSlope(x.abs()),
};

/** Over the part of x where the function is defined. x may be empty. */
export function elementary(op: ElementaryOp, x: Interval): Interval {
  const defined = x.intersect(DOMAINS[op] ?? REALS);
  return defined.isEmpty ? EMPTY : RULES[op](defined);
}

export function holdsPoleOfTan(x: Interval): boolean {
  return holdsPhase(x, Math.PI, 0.5);
}

/** Rising or falling. */
function monotone(op: ElementaryOp, image: Interval): Rule {
  const at = SCALAR_FUNCTIONS[op];
  return (x: Interval): Interval => {
    const first = at(x.lower, 0, 0);
    const last = x.isPoint ? first : at(x.upper, 0, 0);
    return new Interval(
      Math.max(image.lower, libraryDown(Math.min(first, last))),
      Math.min(image.upper, libraryUp(Math.max(first, last))),
    );
  };
}

/** `peak` is the share of a period at which the wave reaches 1. */
function wave(op: ElementaryOp, peak: number): Rule {
  const atEnds = monotone(op, UNIT);
  return (x: Interval): Interval => {
    if (!x.isBounded) return UNIT;
    const { lower, upper } = atEnds(x);
    return new Interval(
      holdsPhase(x, 2 * Math.PI, peak + 0.5) ? -1 : lower,
      holdsPhase(x, 2 * Math.PI, peak) ? 1 : upper,
    );
  };
}

/** Whether x may hold (k + phase)·period for a whole k. */
function holdsPhase(x: Interval, period: number, phase: number): boolean {
  const doubt = PERIOD_ERROR * (1 + x.magnitude / period);
  return !(Math.ceil(x.lower / period - phase - doubt) > x.upper / period - phase + doubt);
}
