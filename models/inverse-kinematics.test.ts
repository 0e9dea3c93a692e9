import { assertDerivatives, assertKkt, assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { ARM, inverseKinematics } from './inverse-kinematics.js';

function tipOf(angles: number[]) {
  let [x, y, heading] = [0, 0, 0];
  angles.forEach((angle, i) => {
    heading += angle;
    x += ARM.lengths[i] * Math.cos(heading);
    y += ARM.lengths[i] * Math.sin(heading);
  });
  return [x, y];
}

test('two links agree with the law of cosines', () => {
  const [x, y] = [1.1, 0.9];
  const elbow = Math.acos((x * x + y * y - 1 - 0.64) / 1.6);
  const shoulder = Math.atan2(y, x) - Math.atan2(0.8 * Math.sin(elbow), 1 + 0.8 * Math.cos(elbow));
  const { model } = inverseKinematics({ lengths: [1, 0.8], rest: [0.5, 0.5], limit: 2 }, [x, y]);
  assertSolution(model.solve(), { values: { angle: [shoulder, elbow] } });
});

test('four links follow a moving target, as the sensitivities predict', () => {
  const { model, angles, target } = inverseKinematics(ARM, [1.6, 0.7]);
  assertDerivatives(model);
  let result = model.solve();
  for (let step = 1; step <= 10; step++) {
    const rates = result.sensitivity(angles, target[1]);
    const predicted = result.x.map((angle, i) => angle + 0.01 * rates[i]);
    target[1].set(0.7 + 0.01 * step);
    result = model.solve({ warmStart: result });
    assertKkt(model, result);
    assertSolution(result, { values: predicted, tolerance: 1e-4 });
    expect(tipOf(result.x)).toEqual(target.map(({ value }) => expect.closeTo(value, 7)));
  }
});

test('a target out of reach is infeasible', () => {
  assertSolution(inverseKinematics(ARM, [3, 1]).model.solve(), { status: 'infeasible' });
});
