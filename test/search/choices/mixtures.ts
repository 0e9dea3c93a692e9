import { interpolate, Model, sum, sumSquares } from '../../../src/index.js';
import { seededRandom } from '../../../src/problem/random.js';

// Random models with every kind of choice and no bounds, and their answers by enumeration.

const SYMBOLS = ['<=', '>=', '<=', '>=', '=='];

export function randomMixture(seed) {
  const random = seededRandom(seed);
  const whole = (from, to) => from + Math.floor(random() * (to - from + 1));
  const pick = (items) => items[whole(0, items.length - 1)];
  const size = whole(3, 4);
  const indices = [...Array(size).keys()];
  const form = () => {
    const weights = indices.map(() => 0);
    weights[pick(indices)] = pick([-2, -1, 1, 1, 3]);
    if (random() < 0.6) weights[pick(indices)] = pick([-2, -1, 1, 2]);
    return { weights, constant: whole(-8, 8) / 2 };
  };
  const comparison = () => ({ ...form(), symbol: pick(SYMBOLS) });
  const several = () => Array.from({ length: pick([1, 1, 2]) }, comparison);
  const spare = [...indices];
  const makers = {
    either: () => ({ alternatives: Array.from({ length: whole(2, 3) }, several) }),
    implies: () => ({ value: whole(0, 1), reward: whole(1, 9), consequences: several() }),
    complements: () => ({ sides: [form(), form()] }),
    orZero: () => ({ variable: spare.pop(), lower: whole(1, 4), upper: pick([6, Infinity]) }),
    oneOf: () => ({ variable: spare.pop(), values: [whole(-5, -2), whole(-1, 1), whole(2, 6)] }),
    table: () => ({
      at: form(),
      xs: [-3, whole(-2, 0), whole(1, 3), 4],
      ys: [0, 0, 0, 0].map(() => whole(-6, 6)),
    }),
  };
  const kinds = random() < 0.15 ? ['complements'] : Object.keys(makers);
  return {
    size,
    isLinear: random() < 0.3,
    targets: indices.map(() => whole(-10, 10) / 2),
    rows: Array.from({ length: whole(0, 2) }, comparison),
    choices: Array.from({ length: whole(1, 3) }, () => pick(kinds)).map((kind) => ({
      kind,
      ...makers[kind](),
    })),
  };
}

const RELATIONS = { '<=': 'lessEqual', '>=': 'greaterEqual', '==': 'equal' };
const valueOf = ({ weights, constant }, x) =>
  sum(x, (each, j) => each.mul(weights[j])).add(constant);
const costOf = ({ isLinear, targets }, x) =>
  isLinear
    ? sum(x, (each, j) => each.mul(targets[j]))
    : sumSquares(x, (each, j) => each.sub(targets[j]));

/** Each way of making a choice, as comparisons and a cost. */
function waysOf(choice, size) {
  const on = (variable, symbol, limit) => ({
    weights: Array.from({ length: size }, (_, j) => Number(j === variable)),
    constant: -limit,
    symbol,
  });
  const { alternatives, consequences, reward, sides, variable, lower, upper, values, at, xs, ys } =
    choice;
  const ways = {
    either: () => alternatives.map((rows) => ({ rows })),
    implies: () => [{ rows: [] }, { rows: consequences, cost: () => -reward }],
    complements: () =>
      [0, 1].map((k) => ({
        rows: sides.map((side, i) => ({ ...side, symbol: i === k ? '==' : '>=' })),
      })),
    orZero: () => [
      { rows: [on(variable, '==', 0)] },
      {
        rows: [on(variable, '>=', lower), ...(upper < Infinity ? [on(variable, '<=', upper)] : [])],
      },
    ],
    oneOf: () => values.map((value) => ({ rows: [on(variable, '==', value)] })),
    table: () =>
      [0, 1, 2].map((k) => ({
        rows: [
          ...(k > 0 ? [{ ...at, constant: at.constant - xs[k], symbol: '>=' }] : []),
          ...(k < 2 ? [{ ...at, constant: at.constant - xs[k + 1], symbol: '<=' }] : []),
        ],
        cost: (x) =>
          valueOf(at, x)
            .sub(xs[k])
            .mul((ys[k + 1] - ys[k]) / (xs[k + 1] - xs[k]))
            .add(ys[k]),
      })),
  };
  return ways[choice.kind]();
}

/** The least objective over all ways, each solved as a plain convex model. NaN if one of them has no answer. */
export function enumerate(mixture) {
  const combinations = mixture.choices.reduce(
    (all, choice) =>
      all.flatMap((made) => waysOf(choice, mixture.size).map((way) => [...made, way])),
    [[]],
  );
  return Math.min(
    ...combinations.map((ways) => {
      const model = new Model();
      const x = model.vars(mixture.size);
      for (const row of [...mixture.rows, ...ways.flatMap(({ rows }) => rows)])
        model[RELATIONS[row.symbol]](valueOf(row, x), 0);
      const { status, objective } = model
        .minimize(costOf(mixture, x).add(sum(ways, ({ cost }) => cost?.(x) ?? 0)))
        .solve();
      return { optimal: objective, infeasible: Infinity, unbounded: -Infinity }[status] ?? NaN;
    }),
  );
}

/** The mixture as a user writes it, with each variable, row and the objective in a random unit. */
export function disguise(mixture, seed, decades) {
  const random = seededRandom(seed + 0x5eed);
  const unit = () => 10 ** Math.round((2 * random() - 1) * decades);
  const model = new Model();
  const units = mixture.targets.map(unit);
  const variables = units.map((each, j) => {
    const { kind, lower, upper, values } =
      mixture.choices.find(({ variable }) => variable === j) ?? {};
    if (kind === 'oneOf') return model.var({ oneOf: values.map((value) => value * each) });
    return model.var(kind ? { orZero: true, lower: lower * each, upper: upper * each } : {});
  });
  const x = variables.map((variable, j) => variable.div(units[j]));
  const compare = ({ weights, constant, symbol }) => {
    const j = weights.findIndex(Boolean);
    if (weights.filter(Boolean).length === 1 && weights[j] > 0)
      return [variables[j], symbol, (-constant / weights[j]) * units[j]];
    const factor = unit();
    return [valueOf({ weights, constant: 0 }, x).mul(factor), symbol, -constant * factor];
  };
  for (const [left, symbol, right] of mixture.rows.map(compare))
    model[RELATIONS[symbol]](left, right);
  const costs = [costOf(mixture, x)];
  for (const {
    kind,
    alternatives,
    value,
    reward,
    consequences,
    sides,
    at,
    xs,
    ys,
  } of mixture.choices) {
    if (kind === 'either') model.either(alternatives.map((all) => all.map(compare)));
    if (kind === 'complements')
      model.complements(...sides.map((side) => valueOf(side, x).mul(unit())));
    if (kind === 'implies') {
      const flag = model.var({ binary: true });
      model.implies(value ? flag : [flag, '==', 0], consequences.map(compare));
      costs.push((value ? flag : flag.neg().add(1)).mul(-reward));
    }
    if (kind === 'table') {
      const factor = unit();
      costs.push(
        interpolate(
          valueOf(at, x).mul(factor),
          xs.map((each) => each * factor),
          ys,
        ),
      );
    }
  }
  const factor = unit() * (random() < 0.5 ? 1 : -1);
  model[factor > 0 ? 'minimize' : 'maximize'](sum(costs).mul(factor));
  return { model, factor };
}

export function outcomeOf(result, factor, expected) {
  const found = { optimal: result.objective / factor, infeasible: Infinity, unbounded: -Infinity }[
    result.status
  ];
  if (found === undefined) return 'gave up';
  if (
    found === expected ||
    Math.abs(found - expected) <= 1e-5 * Math.min(1e3, Math.max(1, Math.abs(expected)))
  )
    return result.isGlobal || found === -Infinity ? 'right' : 'not global';
  return 'wrong';
}
