import { formulasUnder, type Formula } from '../../../autodiff/formula.js';
import { Op } from '../../../operators/operators.js';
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
  whole,
  type Code,
} from './encoding.js';
import { WasmKernel } from './linked.js';
import {
  add,
  and,
  laneOf,
  less,
  loadBoth,
  loadSecond,
  pair,
  pairOf,
  Pairs,
  storeLane,
} from './pairs.js';

const TO_INT = 0xaa;
const TO_DOUBLE = 0xb7;

/** A `RowKernel` that takes two rows at a time. An odd last row fills both lanes, and counts once. */
export function rowKernel(
  outputs: readonly Formula[],
  firstColumn: number,
  sums: boolean,
): WasmKernel {
  const [from, to, inputs, data, target, at, stride] = [0, 1, 2, 3, 4, 5, 6];
  const writer = new ModuleWriter(stride + 1);
  const pairs = new Pairs(writer);
  const [row, second, mask] = [Type.Int, Type.Int, Type.Pair].map((type) => writer.local(type));
  const locals = new Map<Formula, number>();
  const perRow = new Set<Formula>();
  const valueOf = (formula: Formula): Code => get(locals.get(formula) as number);
  const before: Code[] = [set(row, get(from))];
  const inside: Code[] = [];
  const after: Code[] = [];
  const fixed = (value: Code): Code => {
    const local = writer.local(Type.Int);
    before.push(set(local, value));
    return get(local);
  };

  const compute = (formula: Formula): Code => {
    const { op, value, operands } = formula;
    if (op === Op.Constant) return pair(value);
    if (op !== Op.Variable) return pairs.apply(op, operands.map(valueOf));
    const input = entry(get(inputs), whole(value), 8);
    if (value < firstColumn) return loadBoth(input);
    perRow.add(formula);
    const column = fixed(entry(get(data), [input, DOUBLE.load, TO_INT], 8));
    return loadSecond(entry(column, get(second), 8), loadBoth(entry(column, get(row), 8)));
  };
  for (const formula of formulasUnder(outputs)) {
    if (formula.operands.some((operand) => perRow.has(operand))) perRow.add(formula);
    locals.set(formula, writer.local(Type.Pair));
    const step = set(locals.get(formula) as number, compute(formula));
    (perRow.has(formula) ? inside : before).push(step);
  }

  outputs.forEach((output, j) => {
    if (sums) {
      const sum = writer.local(Type.Pair);
      const place = entry(get(target), [get(at), whole(j), INT.add], 8);
      inside.push(set(sum, add(get(sum), and(valueOf(output), get(mask)))));
      after.push([
        place,
        place,
        DOUBLE.load,
        laneOf(get(sum), 0),
        laneOf(get(sum), 1),
        DOUBLE.add,
        DOUBLE.add,
        DOUBLE.store,
      ]);
    } else {
      const list = fixed(
        entry(
          get(target),
          [get(at), whole(j), get(stride), INT.mul, INT.add, get(from), INT.sub],
          8,
        ),
      );
      inside.push(
        [row, second].map((index, lane) =>
          storeLane(entry(list, get(index), 8), valueOf(output), lane),
        ),
      );
    }
  });
  const next = [get(row), whole(1), INT.add];
  const hasSecond = [next, get(to), INT.less];
  const lanes = [
    set(second, [next, get(row), hasSecond, SELECT]),
    sums ? set(mask, less(pair(0), pairOf(double(1), [hasSecond, TO_DOUBLE]))) : [],
  ];
  return new WasmKernel(writer, [before, repeat(row, get(to), 2, [lanes, inside]), after]);
}
