import { formulasUnder, type Formula, type FormulaPool } from '../../autodiff/formula.js';
import { Op, type Operation } from '../../operators/operators.js';
import { memory } from '../../wasm/arena.js';
import { ifGenerationAllowed, link, print } from './generate.js';
import { interpretKernel } from './interpret.js';
import { expandPowers } from './powers.js';
import type { WasmKernel } from './wasm/linked.js';
import { rowKernel } from './wasm/rows.js';

/**
 * Runs formulas over the rows from `from` up to `to`. The first inputs are numbers, and the rest say
 * where columns begin in `data`. A kernel that sums adds output j to `target[at + j]`, and one that
 * lists writes it to `target[at + j · stride + row − from]`.
 */
export type RowKernel = (
  from: number,
  to: number,
  inputs: Float64Array,
  data: Float64Array,
  target: Float64Array,
  at: number,
  stride: number,
) => void;

export type RowMode = 'sum' | 'list';

export function createRowKernel(
  pool: FormulaPool,
  formulas: readonly Formula[],
  firstColumn: number,
  mode: RowMode,
): RowKernel {
  const outputs = expandPowers(pool, formulas);
  let compiled: WasmKernel | undefined;
  let scripted: RowKernel | undefined;
  return (...values) => {
    const { arena } = memory;
    if (
      arena &&
      (compiled ??= rowKernel(outputs, firstColumn, mode === 'sum')).run(arena, [...values])
    )
      return;
    scripted ??=
      ifGenerationAllowed(() => generate(outputs, firstColumn, mode)) ??
      interpret(outputs, firstColumn, mode);
    scripted(...values);
  };
}

/** Whatever reads no column is worked out before the loop. */
function generate(outputs: readonly Formula[], firstColumn: number, mode: RowMode): RowKernel {
  const calls = new Set<Operation>();
  const perRow = new Set<Formula>();
  const before: string[] = [];
  const inside: string[] = [];
  const after: string[] = [];
  for (const formula of formulasUnder(outputs)) {
    const { id, op, value, operands } = formula;
    const isCell = op === Op.Variable && value >= firstColumn;
    if (isCell) before.push(`const c${id} = inputs[${value}] | 0;`);
    if (isCell || operands.some((operand) => perRow.has(operand))) perRow.add(formula);
    const input = isCell ? `data[c${id} + row]` : `inputs[${value}]`;
    const text = op === Op.Variable ? input : print(formula, calls);
    (perRow.has(formula) ? inside : before).push(`const v${id} = ${text};`);
  }
  outputs.forEach(({ id }, j) => {
    before.push(mode === 'sum' ? `let s${j} = 0;` : `const s${j} = at + ${j} * stride - from;`);
    inside.push(mode === 'sum' ? `s${j} += v${id};` : `target[s${j} + row] = v${id};`);
    if (mode === 'sum') after.push(`target[at + ${j}] += s${j};`);
  });
  return link(
    calls,
    `function rowKernel(from, to, inputs, data, target, at, stride) {
${before.join('\n')}
for (let row = from; row < to; row++) {
${inside.join('\n')}
}
${after.join('\n')}
}`,
  );
}

function interpret(outputs: readonly Formula[], firstColumn: number, mode: RowMode): RowKernel {
  const kernel = interpretKernel(outputs, 0);
  const values = new Float64Array(outputs.length);
  const positions = Int32Array.from(outputs.keys());
  const once = Float64Array.of(1);
  return (from, to, inputs, data, target, at, stride) => {
    const slots = inputs.slice();
    const order = Int32Array.from(inputs.keys());
    for (let row = from; row < to; row++) {
      for (let k = firstColumn; k < slots.length; k++) slots[k] = data[inputs[k] + row];
      kernel(0, 1, order, slots, once, positions, values.fill(0));
      for (let j = 0; j < values.length; j++) {
        if (mode === 'sum') target[at + j] += values[j];
        else target[at + j * stride + row - from] = values[j];
      }
    }
  };
}
