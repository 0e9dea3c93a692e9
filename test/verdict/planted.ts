// Random models whose answers are known by construction, or by enumeration.
import { seededRandom } from '../../src/problem/random.js';
import { DISGUISES, judge, solveInDisguise } from './disguises.js';

export const KINDS = ['linear', 'convex', 'kinked', 'integer'];
export const OUTCOMES = ['optimal', 'unbounded', 'infeasible'];

const dot = (a, b) => a.reduce((total, value, j) => total + value * b[j], 0);
const formula = (weights, offset = 0) =>
  `(${weights
    .flatMap((weight, j) => (weight ? [`(${weight})*x${j}`] : []))
    .concat(`(${offset})`)
    .join('+')})`;

function tools(random) {
  const whole = (from, to) => from + Math.floor(random() * (to - from + 1));
  const pick = (items) => items[whole(0, items.length - 1)];
  const weights = (n) => {
    const drawn = Array.from({ length: n }, () => (random() < 0.6 ? whole(-5, 5) : 0));
    return drawn.some(Boolean) ? drawn : weights(n);
  };
  return { whole, pick, weights };
}

/**
 * A convex model around a point. For an optimum, the costs balance the slopes of whatever is active there.
 * For a ray, nothing curves along it and no row blocks it. A contradiction is a sum of rows, turned round.
 */
function continuousCase(kind, outcome, random, isInteger = false) {
  const { whole, pick, weights } = tools(random);
  const n = whole(2, 8);
  const point = Array.from({ length: n }, () => whole(-3, 9));
  const ray = outcome === 'unbounded' ? weights(n) : point.map(() => 0);
  const across = () => {
    const drawn = weights(n);
    const k = ray.findIndex(Boolean);
    return k < 0
      ? drawn
      : drawn.map((weight, j) => weight * ray[k] - (j === k ? dot(drawn, ray) : 0));
  };
  const through = (normal) => formula(normal, -dot(normal, point));
  const costs = point.map(() => 0);
  const balance = (normal, multiplier) =>
    normal.forEach((weight, j) => (costs[j] -= multiplier * weight));
  const variables = {};
  point.forEach((value, j) => {
    const [below, above] = [
      pick([0, 0, 4, Infinity, Infinity]),
      pick([0, 7, 1e9, Infinity, Infinity]),
    ];
    const lower = ray[j] < 0 ? -Infinity : value - below;
    const upper = ray[j] > 0 || below + above === 0 ? Infinity : value + above;
    if (lower === value) costs[j] += whole(0, 3);
    if (upper === value) costs[j] -= whole(0, 3);
    variables[`x${j}`] = {
      lower,
      upper,
      start: pick([0, 0, 0, 1, -1, 100, kind === 'convex' ? -100 : 1e4]),
      integer: isInteger && random() < 0.6,
    };
  });
  const constraints = [];
  const active = [];
  for (let count = whole(1, n + 2); count > 0; count--) {
    const isEquality = random() < 0.2;
    const drawn = isEquality || random() < 0.3 ? across() : weights(n);
    const normal = dot(drawn, ray) > 0 ? drawn.map((weight) => -weight) : drawn;
    const slack = isEquality ? 0 : pick([0, 0, 3]);
    const bend = kind === 'linear' || isEquality || random() < 0.6 ? '0' : curve();
    if (slack === 0) balance(normal, whole(isEquality ? -3 : 0, 3));
    if (slack === 0) active.push(normal);
    constraints.push([
      `${formula(normal)}+${bend}`,
      isEquality ? '==' : '<=',
      String(dot(normal, point) + slack),
    ]);
  }
  /** Convex, and least at the point, where it is 0. */
  function curve() {
    const [u, v] = [through(across()), through(across())];
    return kind === 'convex'
      ? pick([`${u}^2`, `${u}^2/10+${v}^2`, `(exp(${u}/500)-1-${u}/500)`, `(sqrt(1+${u}^2)-1)`])
      : pick([`abs(${u})`, `max(0,${u})`, `max(${u},-${u},${v})`, `norm(${u},${v})`, `${u}^2`]);
  }
  const curves = kind === 'linear' ? [] : Array.from({ length: whole(1, 3) }, curve);
  if (outcome === 'unbounded')
    balance(ray, Math.floor(Math.max(0, dot(costs, ray)) / dot(ray, ray)) + 1);
  if (outcome === 'infeasible') {
    if (active.length === 0) return continuousCase(kind, outcome, random);
    const shares = active.map((_, k) => (k === 0 ? 1 : whole(0, 2)));
    const sum = point.map((_, j) =>
      dot(
        shares,
        active.map((normal) => normal[j]),
      ),
    );
    constraints.push([formula(sum), '>=', String(dot(sum, point) + pick([0.01, 1, 100]))]);
  }
  const best = dot(costs, point);
  const within = 1e-5 * (1 + dot(costs.map(Math.abs), point.map(Math.abs)));
  return {
    variables,
    minimize: [formula(costs), ...curves].join('+'),
    constraints,
    near: point,
    expect:
      outcome === 'optimal' ? { status: outcome, objective: [best], within } : { status: outcome },
  };
}

/** A few small counts, each of which switches a continuous variable on by a big M. The optimum comes from trying them all. */
function integerCase(outcome, random) {
  const { whole, pick, weights } = tools(random);
  if (outcome === 'unbounded') return continuousCase('linear', outcome, random, true);
  if (outcome === 'infeasible' && random() < 0.5) return parityCase(random);
  const n = whole(2, 5);
  const tops = Array.from({ length: n }, () => pick([1, 1, 2, 4]));
  const rows = Array.from({ length: whole(1, 4) }, () => ({
    normal: weights(n),
    limit: whole(-4, 8),
    isEquality: random() < 0.25,
  }));
  const [costs, bend] = [weights(n), random() < 0.5 ? weights(n) : tops.map(() => 0)];
  const targets = tops.map(() => pick([0, 0, 1.5, 3]));
  const lattice = tops.reduce(
    (points, top) =>
      points.flatMap((head) => Array.from({ length: top + 1 }, (_, k) => [...head, k])),
    [[]],
  );
  const values = lattice
    .filter((x) =>
      rows.every(({ normal, limit, isEquality }) =>
        isEquality ? dot(normal, x) === limit : dot(normal, x) <= limit,
      ),
    )
    .map(
      (x) =>
        dot(costs, x) +
        dot(bend, x) ** 2 +
        dot(
          targets,
          targets.map((target, j) => (x[j] ? 0 : target)),
        ),
    );
  if (values.length > 0 !== (outcome === 'optimal')) return integerCase(outcome, random);
  const switched = [...targets.keys()].filter((j) => targets[j]);
  return {
    variables: Object.fromEntries([
      ...tops.map((upper, j) => [`x${j}`, { integer: true, lower: 0, upper }]),
      ...switched.map((j) => [`y${j}`, { lower: 0 }]),
    ]),
    minimize: [
      formula(costs),
      `${formula(bend)}^2`,
      ...switched.map((j) => `(y${j}-${targets[j]})^2`),
    ].join('+'),
    constraints: [
      ...rows.map(({ normal, limit, isEquality }) => [
        formula(normal),
        isEquality ? '==' : '<=',
        String(limit),
      ]),
      ...switched.map((j) => [`y${j}`, '<=', `${pick([10, 1e4, 1e9, 1e12])}*x${j}`]),
    ],
    near: [...tops, ...switched.map((j) => targets[j])],
    expect:
      outcome === 'optimal'
        ? { status: outcome, objective: [Math.min(...values)], within: 1e-4 }
        : { status: outcome },
  };
}

/** Two equalities over open integers, whose difference is a multiple of k on one side and not on the other. */
function parityCase(random) {
  const { whole, weights } = tools(random);
  const [n, k] = [whole(2, 5), whole(2, 5)];
  const [first, difference] = [weights(n), weights(n)];
  const limit = whole(-9, 9);
  return {
    variables: Object.fromEntries(
      first.map((_, j) => [`x${j}`, { integer: true, ...(random() < 0.5 && { lower: 0 }) }]),
    ),
    minimize: formula(first.map(() => whole(0, 2))),
    constraints: [
      [formula(first), '==', String(limit)],
      [
        formula(first.map((weight, j) => weight + k * difference[j])),
        '==',
        String(limit + whole(1, k - 1)),
      ],
    ],
    expect: { status: 'infeasible' },
  };
}

/** Solves the model of that seed in up to three random disguises. */
export function tryPlanted(kind, outcome, seed, options = {}) {
  const random = seededRandom(1e6 * (3 * KINDS.indexOf(kind) + OUTCOMES.indexOf(outcome)) + seed);
  const given =
    kind === 'integer' ? integerCase(outcome, random) : continuousCase(kind, outcome, random);
  const drawn = Array.from(
    { length: Math.floor(4 * random()) },
    () => DISGUISES[Math.floor(random() * DISGUISES.length)],
  );
  // A crowd costs as much as a hundred plain solves.
  const disguises = [...new Set(drawn)].filter((name) => name !== 'crowded' || random() < 0.2);
  const found = solveInDisguise(given, disguises, random, options);
  return { given, disguises, found, verdict: judge(given.expect, found) };
}
