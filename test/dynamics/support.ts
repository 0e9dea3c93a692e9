import { Model } from 'sharpopt';
import { expect } from 'vitest';

export const across = (from, to, count = 2001) =>
  Array.from({ length: count }, (_, k) => from + ((to - from) * k) / (count - 1));

export const largest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);

/** The largest distance of an expression from its closed form, at many times that are no points of the mesh. */
export const missOf = (result, expression, closed, from, to) => {
  const times = across(from, to);
  return largest(
    result.at(expression, times).map((value, k) => Math.abs(value - closed(times[k]))),
  );
};

export function expectOptimal(result, objective, share = 1e-6) {
  expect(result.status, result.message).toBe('optimal');
  expect(Math.abs(result.objective / objective - 1)).toBeLessThan(share);
}

/** A unit mass, from rest at 0 to rest at 1. */
export function sledge(to, limits = {}, model = new Model()) {
  const trip = model.trajectory({ to: typeof to === 'number' ? to : model.var('duration', to) });
  const x = trip.state('x', { initial: 0, final: 1 });
  const v = trip.state('v', { initial: 0, final: 0 });
  const push = trip.control('push', limits);
  trip.derivative(x, v).derivative(v, push);
  return { model, trip, x, v, push };
}
