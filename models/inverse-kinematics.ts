// A planar arm puts its tip on a target. Of all the poses that do, it takes the one nearest to its
// rest pose, within the limits of its joints.
import { cos, matMul, Model, sin, sumSquares, vecSub } from 'sharpopt';
import type { Operand, Parameter, Variable } from 'sharpopt';

export interface Arm {
  readonly lengths: readonly number[];
  /** Each joint's angle to the link before, in radians. */
  readonly rest: readonly number[];
  /** How far a joint can turn either way. */
  readonly limit: number;
}

export interface InverseKinematics {
  readonly model: Model;
  readonly angles: Variable[];
  readonly target: Parameter[];
}

export const ARM: Arm = { lengths: [1, 0.8, 0.5, 0.3], rest: [0.5, 0.5, 0.5, 0.5], limit: 2 };

/** Turns, then moves along the link, in homogeneous coordinates. */
function linkTransform(angle: Variable, length: number): Operand[][] {
  const [c, s] = [cos(angle), sin(angle)];
  return [
    [c, s.neg(), c.mul(length)],
    [s, c, s.mul(length)],
    [0, 0, 1],
  ];
}

export function inverseKinematics(arm: Arm, point: readonly number[]): InverseKinematics {
  const { lengths, rest, limit } = arm;
  const model = new Model();
  const angles = model.vars('angle', lengths.length, { start: rest, lower: -limit, upper: limit });
  const target = model.params('target', point);

  const pose = angles.map((angle, i) => linkTransform(angle, lengths[i])).reduce(matMul);
  model
    .minimize(sumSquares(vecSub(angles, rest)))
    .equalEach([pose[0][2], pose[1][2]], target, { name: 'tip' });
  return { model, angles, target };
}

export default (): Model => inverseKinematics(ARM, [1.6, 0.7]).model;
