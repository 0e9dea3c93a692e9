import loadHighs from 'highs';
import { dot, Model, sum } from 'sharpopt';
import { seededRandom } from '../../../src/problem/random.js';

export const range = (count: number) => [...Array(count).keys()];

/** Ten nurses on three shifts for two weeks. `staff` must be on each morning. */
export function rota(staff = 3) {
  const random = seededRandom(1);
  const model = new Model();
  const works = range(10).map((n) =>
    range(14).map((d) => model.vars(`works ${n} ${d}`, 3, { binary: true })),
  );
  for (const d of range(14)) {
    [staff, 2, 1].forEach((need, s) =>
      model.greaterEqual(sum(works.map((days) => days[d][s])), need),
    );
  }
  for (const days of works) {
    for (const d of range(14)) model.lessEqual(sum(days[d]), 1);
    for (const d of range(13)) model.lessEqual(days[d][2].add(days[d + 1][0]), 1);
    for (const d of range(10)) model.lessEqual(sum(days.slice(d, d + 5).flat()), 4);
  }
  const dislike = sum(works.flat(2), (shift) => shift.mul(1 + Math.floor(9 * random())));
  return { model: model.minimize(dislike), dislike, loads: works.map((days) => sum(days.flat())) };
}

/** Splitting a market evenly, which no search finishes soon. */
export function marketSplit() {
  const random = seededRandom(1);
  const model = new Model();
  const x = model.vars('x', 50, { binary: true });
  const misses = model.vars('miss', 6, { lower: 0 });
  for (const miss of misses) {
    const weights = x.map(() => Math.floor(100 * random()));
    model.equal(dot(weights, x).add(miss), Math.floor(weights.reduce((a, b) => a + b) / 2));
  }
  return model.minimize(sum(misses));
}

const peer = await loadHighs();

/**
 * A random linear model with switches, slacks and equalities, in units within so many decades. Its least
 * objective comes from HiGHS, which gets the plain numbers directly. It is ∞ if there is no point.
 */
export function randomModel(seed: number, decades: number) {
  const random = seededRandom(seed);
  const whole = (least: number, most: number) => least + Math.floor((most - least + 1) * random());
  const unit = () => 10 ** whole(-decades, decades);
  const [count, fineness] = [whole(4, 22), random() < 0.5 ? 1 : 10];
  const columns = range(count).map((j) => {
    const isWhole = j === 0 || random() < 0.6;
    const lower = random() < 0.8 ? 0 : whole(-5, 3);
    const upper = lower + (isWhole && random() < 0.6 ? 1 : whole(1, 12));
    const cost = whole(-9 * fineness, 9 * fineness) / fineness;
    const planted = whole(lower, upper);
    return { isWhole, lower, upper: cost > 0 && random() < 0.3 ? Infinity : upper, cost, planted };
  });
  const rows = range(whole(2, count)).map(() => {
    const weights = columns.map(() =>
      random() < 4 / count ? whole(-6 * fineness, 6 * fineness) / fineness : 0,
    );
    const value = weights.reduce((total, weight, j) => total + weight * columns[j].planted, 0);
    const kind = random();
    const limit = Math.round(10 * value + (kind < 0.2 ? 0 : 5 * whole(-1, 6))) / 10;
    return {
      weights,
      lower: kind < 0.2 ? limit : kind < 0.3 ? limit - 2 : -Infinity,
      upper: limit,
    };
  });
  const switches = range(count).filter((j) => columns[j].isWhole && columns[j].upper === 1);
  for (const j of range(count).filter((k) => !columns[k].isWhole && switches.length > 0)) {
    const [toggle, big] = [switches[whole(0, switches.length - 1)], random() < 0.5 ? 8 : 1000];
    const weights = columns.map((_, k) => (k === j ? 1 : k === toggle ? -big : 0));
    if (columns[toggle].planted === 1) rows.push({ weights, lower: -Infinity, upper: 0 });
  }

  const model = new Model();
  const x = columns.map(({ isWhole, lower, upper }, j) => {
    const size = isWhole ? 1 : unit();
    return model
      .var(`x${j}`, { integer: isWhole, lower: lower * size, upper: upper * size })
      .div(size);
  });
  for (const { weights, lower, upper } of rows) {
    const size = unit();
    const body = dot(weights, x).mul(size);
    if (lower === upper) model.equal(body, upper * size);
    else model.lessEqual(body, upper * size);
    if (lower < upper && lower > -Infinity) model.greaterEqual(body, lower * size);
  }
  const costs = columns.map(({ cost }) => cost);
  const factor = unit() * (random() < 0.5 ? 1 : -1);
  model[factor > 0 ? 'minimize' : 'maximize'](dot(costs, x).mul(factor));

  const least = peer.withModel((instance) => {
    instance.options.set({ output_flag: false, mip_rel_gap: 0, mip_feasibility_tolerance: 1e-9 });
    columns.forEach(({ isWhole, lower, upper, cost }, j) => {
      instance.addVar(lower, upper);
      instance.changeColCost(j, cost);
      instance.changeColIntegrality(j, isWhole ? 1 : 0);
    });
    for (const { weights, lower, upper } of rows) {
      const indices = range(count).filter((j) => weights[j] !== 0);
      instance.addRow(lower, upper, { indices, values: indices.map((j) => weights[j]) });
    }
    instance.run();
    const isSolved = instance.getModelStatus() === peer.constants.modelStatus.optimal;
    return isSolved ? instance.getObjectiveValue() : Infinity;
  });
  return { model, least, factor };
}
