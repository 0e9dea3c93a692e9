import { formulasUnder, type Formula } from '../../autodiff/formula.js';
import { Op, OPERATORS, type Operation } from '../../operators/operators.js';
import type { Kernel } from './kernel.js';

/** The same kernel as `generateKernel` makes, for hosts that forbid generating code. */
export function interpretKernel(outputs: readonly Formula[], inputCount: number): Kernel {
  const formulas = formulasUnder(outputs);
  const registers = new Float64Array(formulas[formulas.length - 1].id + 1);
  for (const { op, id, value } of formulas) if (op === Op.Constant) registers[id] = value;
  const loads = formulas.filter(({ op }) => op === Op.Variable);
  const steps = formulas
    .filter(({ operands }) => operands.length > 0)
    .map(({ id, op, operands: [a, b = a, c = a] }) => ({
      id,
      apply: OPERATORS[op as Operation].value,
      a: a.id,
      b: b.id,
      c: c.id,
    }));

  return (from, to, inputs, slots, scales, positions, target) => {
    for (let term = from; term < to; term++) {
      if (scales[term] === 0) continue;
      for (const { id, value } of loads) registers[id] = slots[inputs[term * inputCount + value]];
      for (const { id, apply, a, b, c } of steps) {
        registers[id] = apply(registers[a], registers[b], registers[c]);
      }
      for (let j = 0; j < outputs.length; j++) {
        target[positions[term * outputs.length + j]] += scales[term] * registers[outputs[j].id];
      }
    }
  };
}
