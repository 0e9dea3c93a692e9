import type { Graph, Node } from './graph.js';
import { Opcode } from '../opcodes.js';

// Functions that AMPL has no operator for. A solver evaluates a shared node even where no branch
// that uses it is taken, so every shared node below is finite for every argument.

/** Below this, 1 + u rounds away more of log(1 + u) than the series leaves out: 1e-13 of it. */
const SERIES_LIMIT = 2e-3;
const SERIES_TERMS = 5;

/** From here on, erf is 1 to double precision, and exp(−t²) is negligible beside 1. */
const ERF_RANGE = 6;
/** The trapezoidal rule errs by about exp(−(π/h − |x|)²), which this keeps below 1e-18. */
const ERF_STEP = 0.25;

export function sigmoid(graph: Graph, x: Node): Node {
  const one = graph.constant(1);
  const u = decay(graph, x);
  return graph.apply(Opcode.Divide, graph.ifLess(x, 0, u, one), graph.sum([one, u]));
}

export function softplus(graph: Graph, x: Node): Node {
  return graph.sum([graph.ifLess(x, 0, graph.constant(0), x), logOnePlus(graph, decay(graph, x))]);
}

/** The trapezoidal rule on erf x = (2/π) ∫₀^∞ exp(−t²) sin(2xt)/t dt. */
export function erf(graph: Graph, x: Node): Node {
  const terms: Node[] = [];
  for (let k = ERF_RANGE / ERF_STEP; k >= 1; k--) {
    const t = k * ERF_STEP;
    const wave = graph.apply(Opcode.Sin, graph.scale(2 * t, x));
    terms.push(graph.scale(((2 / Math.PI) * Math.exp(-t * t)) / k, wave));
  }
  terms.push(graph.scale((2 / Math.PI) * ERF_STEP, x));
  const fromLeft = graph.ifLess(x, ERF_RANGE, graph.sum(terms), graph.constant(1));
  return graph.ifLess(x, -ERF_RANGE, graph.constant(-1), fromLeft);
}

/** exp(−|x|), by the same test as its users so that their derivatives are right at zero. */
function decay(graph: Graph, x: Node): Node {
  return graph.apply(Opcode.Exp, graph.ifLess(x, 0, x, graph.scale(-1, x)));
}

function logOnePlus(graph: Graph, u: Node): Node {
  let series = graph.constant(1 / SERIES_TERMS);
  for (let k = SERIES_TERMS - 1; k >= 1; k--) {
    series = graph.apply(Opcode.Minus, graph.constant(1 / k), graph.apply(Opcode.Times, u, series));
  }
  const direct = graph.apply(Opcode.Log, graph.sum([graph.constant(1), u]));
  return graph.ifLess(u, SERIES_LIMIT, graph.apply(Opcode.Times, u, series), direct);
}
