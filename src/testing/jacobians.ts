import { quote } from '../expression/checks.js';
import type { BoxedProblem } from '../external/problem.js';
import type { Inquiry, Request } from '../external/inquiry.js';
import { findMismatches } from './differences.js';
import type { Faults } from './failure.js';
import type { Tolerance } from './tolerance.js';
import { show } from './wording.js';

function* inquire(request: Request): Inquiry<Float64Array> {
  return (yield [request])[0];
}

/** Compares each supplied `jacobian` with differences of its function at x. Returns the number of entries compared. */
export function compareJacobians(
  problem: BoxedProblem,
  x: Float64Array,
  tolerance: Tolerance,
  faults: Faults,
): number {
  const { sites, snapshot, calls } = problem;
  const visit = calls.answerNow(sites.visit(x, snapshot.parameters));
  const ranges = sites.ranges(snapshot);
  let count = 0;
  sites.all.forEach(({ box, varying, used }, s) => {
    if (!box.jacobian) return;
    const inputs = visit.inputs[s];
    const rows = calls.answerNow(inquire({ box, inputs, isJacobian: true }));
    varying.forEach((position, j) => {
      const { lower, upper } = ranges[s][j];
      if (lower === upper) return;
      const at = (value: number): Float64Array =>
        calls.answerNow(inquire({ box, inputs: inputs.with(position, value) }));
      const claimed = Float64Array.from(
        { length: box.outputs },
        (_, output) => rows[output * inputs.length + position],
      );
      const slice = { value: inputs[position], lower, upper, at };
      count += used.length;
      for (const { entry, estimate } of findMismatches(slice, claimed, used, tolerance)) {
        faults.add(
          () =>
            `The jacobian of the black box ${quote(box.name)} gives ${show(claimed[entry])} for output ${entry} ` +
            `in input ${position} = ${show(slice.value)}, but differences give ${show(estimate)}.`,
        );
      }
    });
  });
  return count;
}
