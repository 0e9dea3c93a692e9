import type { Path } from './path.js';

/** What a jump, a break in slope and a cubic term in a control say of its distance from the best one. */
const [JUMP_SHARE, BEND_SHARE, CUBIC_SHARE] = [1 / 4, 1 / 8, 1 / 16];
/** A control switches where its roughness is above this share of its change over the interval. */
const SHARP = 0.02;

export interface Roughness {
  /** In the control's units. */
  readonly size: number;
  readonly isSwitch: boolean;
}

/** How far the control c may be from the best one in the interval k. Where that is smooth, the polynomials join up. */
export function roughnessOf({ mesh, controls }: Path, c: number, k: number): Roughness {
  const slopeOf = (at: number, isEnd: boolean): number => {
    const [{ from, to, degree }, values] = [mesh[at], controls[c][at]];
    const first = isEnd ? degree - 1 : 0;
    return degree && (degree * (values[first + 1] - values[first])) / (to - from);
  };
  const own = controls[c][k];
  const change = Math.max(...own) - Math.min(...own);
  const cubic = own.length < 4 ? 0 : Math.abs(own[3] - 3 * own[2] + 3 * own[1] - own[0]);
  // A cubic term is a flaw only as far as it makes up the change, as it does where it stands in for a step.
  let size = cubic && CUBIC_SHARE * cubic * Math.min(1, cubic / change) ** 2;
  for (let left = Math.max(0, k - 1); left <= k && left + 1 < mesh.length; left++) {
    const width = Math.min(
      mesh[left].to - mesh[left].from,
      mesh[left + 1].to - mesh[left + 1].from,
    );
    const jump = controls[c][left + 1][0] - controls[c][left][mesh[left].degree];
    const bend = (width * (slopeOf(left + 1, false) - slopeOf(left, true))) / (own.length - 1 || 1);
    size = Math.max(size, JUMP_SHARE * Math.abs(jump), BEND_SHARE * Math.abs(bend));
  }
  return { size, isSwitch: size > SHARP * change };
}
