import { estimateSizes, type Known } from '../../dynamics/sizes.js';
import type { System } from '../../dynamics/system.js';
import { Constant, type Expression } from '../../expression/expression.js';
import { Variable } from '../../expression/symbols.js';
import type { Snapshot } from '../../model/snapshot.js';
import type { Signal } from '../../model/trajectory-symbols.js';
import { clamp } from '../../problem/vectors.js';
import type { Dynamics } from './dynamics.js';
import type { Stack } from './several.js';

/** An input is looked at in this many places for its size. */
const SAMPLES = 100;

/** A value for each parameter at which its terms move the states by about their range over the data's span. */
export function naturalValues(
  system: System,
  written: Snapshot,
  { observed, outputs, dynamics, rows }: Stack,
): Float64Array {
  const { trajectory, from } = dynamics as Dynamics;
  const duration = (trajectory.to as Constant).value - from;
  const series = observed.map((name, choice) => {
    const values = (dynamics as Dynamics).measured(choice).map(([, value]) => value);
    return {
      output: outputs.get(name) as Expression,
      first: values[0] ?? 0,
      size: largest(values),
    };
  });
  const knownOf = (signal: Signal): Known => {
    const { role, initial, course } = signal;
    if (role === 'time') return [duration, duration];
    const size =
      series.find(({ output }) => output === signal)?.size ??
      (role === 'input'
        ? largest(
            (dynamics as Dynamics).drivers.has(signal) && course
              ? Array.from({ length: SAMPLES }, (_, k) => course(from + (k * duration) / SAMPLES))
              : rows.stacked(signal.name),
          )
        : initial instanceof Constant
          ? Math.abs(initial.value)
          : 0);
    return [0, size || NaN];
  };
  const zeros = written.start.map((_, j) =>
    written.lower[j] === written.upper[j] ? written.lower[j] : 0,
  );
  const sizes = estimateSizes(
    system,
    written,
    zeros,
    knownOf,
    series.map(({ output, size }) => output.sub(size)),
  );
  const values = zeros.map((_, j) =>
    written.start[j] < 0 || written.upper[j] <= 0 ? -sizes[j] : sizes[j],
  );
  for (const { output, first } of series) {
    const { initial } = output as Partial<Signal>;
    if (initial instanceof Variable && first !== 0) values[initial.index] = first;
  }
  return values.map((value, j) => clamp(value, written.lower[j], written.upper[j]));
}

function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}
