import { Opcode } from './opcodes.js';

type Rule = (left: number, right: number) => number;

/** The operators that the writer uses, but for sums and if-then-else. */
const RULES: Readonly<Partial<Record<Opcode, Rule>>> = {
  [Opcode.Minus]: (left, right) => left - right,
  [Opcode.Times]: (left, right) => left * right,
  [Opcode.Divide]: (left, right) => left / right,
  [Opcode.Negate]: (value) => -value,
  [Opcode.Less]: (left, right) => Number(left < right),
  [Opcode.LessEqual]: (left, right) => Number(left <= right),
  [Opcode.Equal]: (left, right) => Number(left === right),
  [Opcode.NotEqual]: (left, right) => Number(left !== right),
  [Opcode.Power]: Math.pow,
  [Opcode.MinList]: Math.min,
  [Opcode.MaxList]: Math.max,
  [Opcode.Atan2]: Math.atan2,
  [Opcode.Floor]: Math.floor,
  [Opcode.Abs]: Math.abs,
  [Opcode.Sqrt]: Math.sqrt,
  [Opcode.Exp]: Math.exp,
  [Opcode.Log]: Math.log,
  [Opcode.Log10]: Math.log10,
  [Opcode.Sin]: Math.sin,
  [Opcode.Cos]: Math.cos,
  [Opcode.Tan]: Math.tan,
  [Opcode.Asin]: Math.asin,
  [Opcode.Acos]: Math.acos,
  [Opcode.Atan]: Math.atan,
  [Opcode.Sinh]: Math.sinh,
  [Opcode.Cosh]: Math.cosh,
  [Opcode.Tanh]: Math.tanh,
  [Opcode.Asinh]: Math.asinh,
  [Opcode.Acosh]: Math.acosh,
  [Opcode.Atanh]: Math.atanh,
};

/** The value of an operator on constants. */
export function fold(opcode: Opcode, values: readonly number[]): number {
  if (opcode === Opcode.Plus || opcode === Opcode.SumList) return values.reduce((a, b) => a + b);
  return (RULES[opcode] as Rule)(values[0], values[1]);
}
