import { formulasUnder, type Formula } from '../../autodiff/formula.js';
import { Op, OPERATORS, type Operation } from '../../operators/operators.js';
import type { Kernel } from './kernel.js';

/** Operations that JavaScript has syntax for. The rest call their records' `value`. */
const SYNTAX: Partial<Record<Operation, (a: string, b: string, c: string) => string>> = {
  [Op.Select]: (a, b, c) => `${a} !== 0 ? ${b} : ${c}`,
  [Op.Add]: (a, b) => `${a} + ${b}`,
  [Op.Sub]: (a, b) => `${a} - ${b}`,
  [Op.Mul]: (a, b) => `${a} * ${b}`,
  [Op.Div]: (a, b) => `${a} / ${b}`,
  [Op.Less]: (a, b) => `${a} < ${b} ? 1 : 0`,
  [Op.LessEqual]: (a, b) => `${a} <= ${b} ? 1 : 0`,
  [Op.Equal]: (a, b) => `${a} === ${b} ? 1 : 0`,
  [Op.Neg]: (a) => `-${a}`,
  [Op.Detach]: (a) => a,
};

/** A page reports each refused attempt as a violation, so one refusal is final. */
let generationAllowed: boolean = true;

export function ifGenerationAllowed<Code>(generate: () => Code): Code | undefined {
  if (!generationAllowed) return undefined;
  try {
    return generate();
  } catch (error) {
    // Hosts refuse with errors of various types, but bad syntax would be our own fault.
    if (error instanceof SyntaxError) throw error;
    generationAllowed = false;
    return undefined;
  }
}

/** Compiles a kernel to JavaScript. Formulas hold only numbers, so no user's text can get in. */
export function generateKernel(outputs: readonly Formula[], inputCount: number): Kernel {
  const calls = new Set<Operation>();
  const statements = formulasUnder(outputs).map((formula) => {
    const { id, op, value } = formula;
    return `const v${id} = ${op === Op.Variable ? `slots[inputs[input + ${value}]]` : print(formula, calls)};`;
  });
  const stores = outputs.map(({ id }, j) => `target[positions[output + ${j}]] += scale * v${id};`);
  return link(
    calls,
    `function kernel(from, to, inputs, slots, scales, positions, target) {
for (let term = from; term < to; term++) {
const scale = scales[term];
if (scale === 0) continue;
const input = term * ${inputCount}, output = term * ${outputs.length};
${statements.join('\n')}
${stores.join('\n')}
}
}`,
  );
}

/** Makes a function from its text, in which f12 stands for the value of operation 12. */
export function link<Code>(calls: ReadonlySet<Operation>, text: string): Code {
  const imports = [...calls].map((op) => `const f${op} = operators[${op}].value;`);
  const source = `'use strict';\n${imports.join('\n')}\nreturn (${text});`;
  return (new Function('operators', source) as (operators: typeof OPERATORS) => Code)(OPERATORS);
}

/** For any formula but an input. */
export function print({ op, operands, value }: Formula, calls: Set<Operation>): string {
  if (op === Op.Constant) return `${value}`;
  const names = operands.map(({ id }) => `v${id}`);
  const syntax = SYNTAX[op as Operation];
  if (syntax) return syntax(names[0], names[1], names[2]);
  calls.add(op as Operation);
  return `f${op}(${names.join(', ')})`;
}
