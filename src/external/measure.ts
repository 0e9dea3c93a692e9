import { Variable } from '../expression/symbols.js';
import { REALS } from '../interval/interval.js';
import type { Snapshot } from '../model/snapshot.js';
import { measureCurvature } from './curvature.js';
import { differentiate } from './differences.js';
import type { Inquiry } from './inquiry.js';
import { LocalModel } from './local-model.js';
import { estimateNoise } from './noise.js';
import type { Sites, Visit } from './sites.js';

/** How far each variable is likely to move, going by what was declared and not by any point. */
function unitsOf({ start, scales, lower, upper }: Snapshot): Float64Array {
  return scales.map(
    (hint, j) => hint || Math.min(Math.abs(start[j]) || 1, upper[j] - lower[j] || Infinity),
  );
}

/** The same at x, where a variable with no hint may also move by its own size. */
export function variableScales(snapshot: Snapshot, x: Float64Array): Float64Array {
  const { scales, lower, upper } = snapshot;
  return unitsOf(snapshot).map(
    (unit, j) =>
      scales[j] || Math.min(Math.max(unit, Math.abs(x[j])), upper[j] - lower[j] || Infinity),
  );
}

/** A model of each site that knows its values, and as yet no slopes. */
export function localModelsAt(sites: Sites, snapshot: Snapshot, visit: Visit): LocalModel[] {
  const ranges = sites.ranges(snapshot);
  const scales = sites.scales(snapshot, visit, unitsOf(snapshot));
  return sites.all.map((site, s) => {
    const inputs = site.varying.map((j) => site.inputs[j]);
    // An input of parameters alone varies only for a sensitivity, and has no bounds.
    const limits = ranges[s].map((range, j) =>
      site.isParametric[j] && range.isPoint ? REALS : range,
    );
    const model = new LocalModel(site, limits);
    model.moveTo(visit.inputs[s], visit.outputs);
    inputs.forEach((input, j) => {
      const scale = scales[s][j];
      model.units[j] = scale > 0 && scale < Infinity ? scale : Math.abs(model.centre[j]) || 1;
      model.hasOffset[j] = Number(input instanceof Variable && snapshot.scales[input.index] > 0);
    });
    return model;
  });
}

/** Measures the derivatives up to that order as well as differences can, with no regard to cost. */
export function* measure(model: LocalModel, order: 1 | 2): Inquiry<void> {
  const { jacobian } = model.site.box;
  if (order > 1 || !jacobian) yield* estimateNoise(model, false);
  // The first round finds the curvature that the second one's steps need.
  for (let round = 0; round < 2; round++) yield* differentiate(model, true);
  if (model.isBlind) for (const { slopes } of model.outputs) slopes.fill(NaN);
  else if (order > 1) yield* measureCurvature(model, model.free);
}
