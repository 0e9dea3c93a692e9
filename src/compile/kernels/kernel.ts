/**
 * For each term t from `from` up to `to`, with inputs `slots[inputs[t · inputCount + i]]`, adds
 * `scales[t]` times output j to `target[positions[t · outputCount + j]]`. A term whose scale is
 * zero is skipped, so that it does no harm where it is infinite.
 */
export type Kernel = (
  from: number,
  to: number,
  inputs: Int32Array,
  slots: Float64Array,
  scales: Float64Array,
  positions: Int32Array,
  target: Float64Array,
) => void;
