import { Opcode } from './opcodes.js';
import type { NlAlgebra } from './record.js';

// Functions that AMPL has no operator for. A solver evaluates a shared node even where no branch
// that uses it is taken, so every shared node below is finite for every argument.

/** Below this, 1 + u rounds away more of log(1 + u) than the series leaves out: 1e-13 of it. */
const SERIES_LIMIT = 2e-3;
const SERIES_TERMS = 5;

/** From here on, erf is 1 to double precision, and exp(−t²) is negligible beside 1. */
const ERF_RANGE = 6;
/** The trapezoidal rule errs by about exp(−(π/h − |x|)²), which this keeps below 1e-18. */
const ERF_STEP = 0.25;

export function writeSigmoid(nl: NlAlgebra, x: number): number {
  const one = nl.constant(1);
  const u = decay(nl, x);
  return nl.apply(Opcode.Divide, nl.ifLess(x, 0, u, one), nl.sum([one, u]));
}

export function writeSoftplus(nl: NlAlgebra, x: number): number {
  return nl.sum([nl.ifLess(x, 0, nl.constant(0), x), logOnePlus(nl, decay(nl, x))]);
}

/** The trapezoidal rule on erf x = (2/π) ∫₀^∞ exp(−t²) sin(2xt)/t dt. */
export function writeErf(nl: NlAlgebra, x: number): number {
  const terms: number[] = [];
  for (let k = ERF_RANGE / ERF_STEP; k >= 1; k--) {
    const t = k * ERF_STEP;
    const wave = nl.apply(Opcode.Sin, nl.scale(2 * t, x));
    terms.push(nl.scale(((2 / Math.PI) * Math.exp(-t * t)) / k, wave));
  }
  terms.push(nl.scale((2 / Math.PI) * ERF_STEP, x));
  const fromLeft = nl.ifLess(x, ERF_RANGE, nl.sum(terms), nl.constant(1));
  return nl.ifLess(x, -ERF_RANGE, nl.constant(-1), fromLeft);
}

/** exp(−|x|), by the same test as its users so that their derivatives are right at zero. */
function decay(nl: NlAlgebra, x: number): number {
  return nl.apply(Opcode.Exp, nl.ifLess(x, 0, x, nl.scale(-1, x)));
}

function logOnePlus(nl: NlAlgebra, u: number): number {
  let series = nl.constant(1 / SERIES_TERMS);
  for (let k = SERIES_TERMS - 1; k >= 1; k--) {
    series = nl.apply(Opcode.Minus, nl.constant(1 / k), nl.apply(Opcode.Times, u, series));
  }
  const direct = nl.apply(Opcode.Log, nl.sum([nl.constant(1), u]));
  return nl.ifLess(u, SERIES_LIMIT, nl.apply(Opcode.Times, u, series), direct);
}
