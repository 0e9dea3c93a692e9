import { formulasUnder, type Formula } from '../../../autodiff/formula.js';
import { Op, OPERATORS, type Operation } from '../../../operators/operators.js';
import {
  DOUBLE,
  double,
  entry,
  get,
  INT,
  ModuleWriter,
  repeat,
  SELECT,
  set,
  Type,
  when,
  whole,
  type Code,
} from './encoding.js';
import { WasmKernel } from './linked.js';

/** The operations that are one instruction. The rest call their records' `value`. */
const INSTRUCTIONS: Partial<Record<Operation, Code>> = {
  [Op.Add]: 0xa0,
  [Op.Sub]: 0xa1,
  [Op.Mul]: 0xa2,
  [Op.Div]: 0xa3,
  [Op.Min]: 0xa4,
  [Op.Max]: 0xa5,
  [Op.Abs]: 0x99,
  [Op.Neg]: 0x9a,
  [Op.Floor]: 0x9c,
  [Op.Sqrt]: 0x9f,
  [Op.Detach]: [],
  // A comparison gives a whole number, which is then converted.
  [Op.Equal]: [0x61, 0xb7],
  [Op.Less]: [0x63, 0xb7],
  [Op.LessEqual]: [0x65, 0xb7],
};

/** The same kernel as `generateKernel` makes, with the same results to the last bit. */
export function termKernel(outputs: readonly Formula[], inputCount: number): WasmKernel {
  const [term, to, inputs, slots, scales, positions, target] = [0, 1, 2, 3, 4, 5, 6];
  const writer = new ModuleWriter(target + 1);
  const [scale, address] = [writer.local(Type.Float), writer.local(Type.Int)];
  const locals = new Map<Formula, number>();
  const valueOf = (formula: Formula): Code => get(locals.get(formula) as number);
  /** The address in `array` that the term's kth entry of `places` names. */
  const lookUp = (array: number, places: number, count: number, k: number): Code =>
    entry(
      get(array),
      [entry(get(places), [get(term), whole(count), INT.mul, whole(k), INT.add], 4), INT.load],
      8,
    );
  const compute = ({ op, value, operands }: Formula): Code => {
    if (op === Op.Constant) return double(value);
    if (op === Op.Variable) return [lookUp(slots, inputs, inputCount, value), DOUBLE.load];
    const values = operands.map(valueOf);
    if (op === Op.Select)
      return [values[1], values[2], values[0], double(0), DOUBLE.unequal, SELECT];
    const instruction = INSTRUCTIONS[op];
    return instruction ? [values, instruction] : writer.call(OPERATORS[op].value, values);
  };
  const steps = formulasUnder(outputs).map((formula) => {
    locals.set(formula, writer.local(Type.Float));
    return set(locals.get(formula) as number, compute(formula));
  });
  const stores = outputs.map((output, j) => [
    set(address, lookUp(target, positions, outputs.length, j)),
    [
      get(address),
      get(address),
      DOUBLE.load,
      get(scale),
      valueOf(output),
      DOUBLE.mul,
      DOUBLE.add,
      DOUBLE.store,
    ],
  ]);
  const body = [
    set(scale, [entry(get(scales), get(term), 8), DOUBLE.load]),
    when([get(scale), double(0), DOUBLE.unequal], [steps, stores]),
  ];
  return new WasmKernel(writer, repeat(term, get(to), 1, body));
}
