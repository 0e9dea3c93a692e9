import { assertKkt, assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { fly, GRAVITY, PITCH, thrownBall } from './thrown-ball.js';

test('with no air and a low wall, the best throw is at 45°', () => {
  const { model } = thrownBall({ ...PITCH, drag: 0, wallHeight: 1 });
  assertSolution(model.solve(), {
    values: { angle: Math.PI / 4, speed: Math.sqrt(GRAVITY * PITCH.target) },
    tolerance: 1e-5,
  });
});

test('with no air, a high wall fixes the parabola', () => {
  const { wall, target, wallHeight } = PITCH;
  const angle = Math.atan((wallHeight * target) / (wall * (target - wall)));
  const speed = Math.sqrt((GRAVITY * target) / Math.sin(2 * angle));
  assertSolution(thrownBall({ ...PITCH, drag: 0 }).model.solve(), { values: { angle, speed } });
});

test('through the air, the ball just clears the wall, after few flights', () => {
  const { model, speed, angle } = thrownBall(PITCH);
  const result = model.solve();
  assertKkt(model, result);
  expect(fly(result.value(speed), result.value(angle), PITCH)).toEqual([
    expect.closeTo(PITCH.wallHeight, 5),
    expect.closeTo(0, 5),
  ]);
  expect(result.evaluations).toBeLessThan(50);
});
