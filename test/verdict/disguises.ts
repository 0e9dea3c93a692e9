import { abs, Model, parse } from 'sharpopt';

/** Ways to restate a case that leave its answer as it is. */
export const DISGUISES = [
  'units',
  'origin',
  'constant',
  'boundsAsRows',
  'rowsTwice',
  'crowded',
  'binary',
  'kink',
  'restarted',
];

/** Past the size from which a model may be taken in its own units. */
const CROWD = 510;

/** Solves a case, written as in `claim-cases.json`, and reads the answer back in the case's own terms. */
export function solveInDisguise(given, disguises, random, options = {}) {
  const has = (name) => disguises.includes(name);
  const anyUnit = () => (has('units') ? 10 ** Math.round(18 * random() - 9) : 1);
  const times = (expression, unit) => (unit === 1 ? expression : expression.mul(unit));
  const model = new Model();
  const scope = {};
  Object.entries(given.variables).forEach(([name, declared], j) => {
    const integer = Boolean(declared.integer || declared.binary);
    const [least, most] = declared.binary ? [0, 1] : [-Infinity, Infinity];
    const { start = 0, lower = least, upper = most } = declared;
    const unit = integer ? 1 : anyUnit();
    const origin = !has('origin')
      ? 0
      : integer
        ? 1e6
        : 1e4 * Math.abs(given.expect.x?.[j] ?? given.near?.[j] ?? 0);
    const stated = (value) => (value + origin) / unit;
    const variable = model.var(name, {
      integer,
      start: stated(Math.min(Math.max(start, lower), upper)),
      ...(!has('boundsAsRows') && { lower: stated(lower), upper: stated(upper) }),
    });
    if (has('boundsAsRows') && lower > -Infinity) model.greaterEqual(variable, stated(lower));
    if (has('boundsAsRows') && upper < Infinity) model.lessEqual(variable, stated(upper));
    scope[name] = origin === 0 ? times(variable, unit) : times(variable, unit).sub(origin);
  });
  const objective = parse(given.minimize ?? given.maximize, scope);
  const constant = has('constant') ? 1e7 * Math.abs(given.expect.objective?.[0] ?? 1) : 0;
  model[given.minimize ? 'minimize' : 'maximize'](times(objective.add(constant), anyUnit()));
  for (const [lhs, relation, rhs] of has('rowsTwice')
    ? [...given.constraints, ...given.constraints]
    : given.constraints) {
    const unit = anyUnit();
    const verb = { '==': 'equal', '<=': 'lessEqual', '>=': 'greaterEqual' }[relation];
    model[verb](times(parse(lhs, scope), unit), times(parse(rhs, scope), unit));
  }
  if (has('crowded'))
    model
      .vars('other', CROWD, { start: 1, lower: 0 })
      .forEach((other, i) => model.equal(other.pow(2), 1 + i / CROWD));
  if (has('binary')) model.greaterEqual(model.var('idleSwitch', { binary: true }), 0.5);
  if (has('kink')) model.lessEqual(abs(model.var('idleKink', { start: 2 })), 5);
  const settings = { ...given.options, ...options };
  let result = model.solve(settings);
  if (has('restarted'))
    result = model.solve({ ...settings, warmStart: JSON.parse(JSON.stringify(result)) });
  return { result, objective: result.value(objective), x: result.value(Object.values(scope)) };
}

/** `right`, `wrong` for a false claim, or `gave up` for a status that claims nothing. */
export function judge({ status, objective: optima, within, x }, found) {
  const agrees = (value, right, share) =>
    Math.abs(value - right) <= (right ? share * Math.abs(right) : 1e-6);
  const isBest = (right) =>
    within ? Math.abs(found.objective - right) <= within : agrees(found.objective, right, 1e-5);
  const isRight =
    found.result.status === status &&
    (optima?.some(isBest) ?? true) &&
    (x?.every((value, j) => agrees(found.x[j], value, 1e-3)) ?? true);
  if (isRight) return 'right';
  return ['optimal', 'infeasible', 'unbounded'].includes(found.result.status) ? 'wrong' : 'gave up';
}
