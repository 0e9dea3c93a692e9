import { Opcode } from '../../operators/opcodes.js';
import { intsFrom } from '../../wasm/arena.js';
import { Key } from './characters.js';
import type { Functions } from './functions.js';
import { AMPL_OPERATORS, LIST } from './operators.js';
import { PlainText } from './plain-text.js';
import { CONSTANT, FIRST_OPERATOR, type Tape } from './tape.js';
import type { TextScanner } from './text-scanner.js';

/** Between two looks at the clock. */
const MOST_BYTES = 2 ** 22;

/**
 * Reads the segments that make up the bulk of a file, as modelling systems write them, in one marked
 * loop. It leaves any segment with anything else in it, every fault included, to the thorough reader.
 */
export class Skimmer {
  isMaximizing: boolean = false;
  private readonly text: PlainText;
  /** By opcode, and 0 for those that it leaves. */
  private readonly arities: Int32Array = intsFrom(
    Array.from(AMPL_OPERATORS, (operator) => operator?.arity ?? 0),
  );

  constructor(
    private readonly scanner: TextScanner,
    private readonly tape: Tape,
    private readonly constraints: Functions,
    private readonly objectives: Functions,
    private readonly variableCount: number,
  ) {
    this.text = new PlainText(scanner.bytes);
    this.arities[Opcode.PiecewiseLinear] = 0;
  }

  /** Returns whether it read any. Without column counts, a Jacobian's entries have another form. */
  skim(hasColumnCounts: boolean): boolean {
    const { scanner, text, tape } = this;
    const start = (text.position = scanner.position);
    const end = Math.min(start + MOST_BYTES, text.bytes.length);
    text.isPlain = true;
    // @wasm
    for (; text.isPlain && text.position < end;) {
      const position = text.position;
      const length = tape.length;
      const deferred = text.deferred.length;
      this.readSegment(hasColumnCounts);
      if (text.isPlain) continue;
      text.position = position;
      tape.length = length;
      text.deferred.length = deferred;
    }
    text.convertDeferred(scanner, tape.values);
    scanner.position = text.position;
    if (text.position === start) return false;
    scanner.skipBlanks();
    return true;
  }

  private readSegment(hasColumnCounts: boolean): void {
    const key = this.text.key();
    if (key === Key.Constraint) this.readNonlinear(this.constraints, false);
    else if (key === Key.Objective) this.readNonlinear(this.objectives, true);
    else if (key === Key.Gradient) this.readLinear(this.objectives);
    else if (key === Key.Jacobian && hasColumnCounts) this.readLinear(this.constraints);
    else this.text.isPlain = false;
  }

  private readNonlinear(functions: Functions, hasSense: boolean): void {
    const { text, tape } = this;
    const index = text.index(functions.count);
    const sense = hasSense ? text.index(2) : 0;
    text.endLine();
    if (text.isPlain && functions.nonlinearEnd[index] !== 0) text.isPlain = false;
    const start = tape.length;
    for (let pending = 1; pending > 0 && text.isPlain; pending--) pending += this.readNode();
    if (!text.isPlain) return;
    if (sense === 1 && index === 0) this.isMaximizing = true;
    functions.nonlinearStart[index] = start;
    functions.nonlinearEnd[index] = tape.length;
  }

  /** Returns the number of its operands. */
  private readNode(): number {
    const { text, tape, arities } = this;
    const key = text.key();
    let code = CONSTANT;
    let value = 0;
    if (key === Key.Number) value = text.real(tape.length);
    else if (key === Key.Variable) {
      code = text.index(tape.isDefined.length);
      if (text.isPlain && tape.isDefined[code] === 0) text.isPlain = false;
    } else {
      const opcode = text.index(arities.length);
      code = FIRST_OPERATOR - opcode;
      value = arities[opcode];
      if (value === LIST) {
        text.endLine();
        value = text.index(text.bytes.length - text.position);
      }
      if (key !== Key.Operator || value === 0) text.isPlain = false;
    }
    text.endLine();
    this.push(code, value);
    return code < CONSTANT ? value : 0;
  }

  private readLinear(functions: Functions): void {
    const { text, tape } = this;
    const index = text.index(functions.count);
    const count = text.index(text.bytes.length - text.position);
    text.endLine();
    if (text.isPlain && functions.linearEnd[index] !== 0) text.isPlain = false;
    const start = tape.length;
    for (let entry = 0; entry < count && text.isPlain; entry++) {
      const variable = text.index(this.variableCount);
      const coefficient = text.real(tape.length);
      text.endLine();
      if (coefficient !== 0) this.push(variable, coefficient);
    }
    if (!text.isPlain) return;
    functions.linearStart[index] = start;
    functions.linearEnd[index] = tape.length;
    functions.linearEntries += count;
  }

  private push(code: number, value: number): void {
    const { tape } = this;
    if (tape.length === tape.codes.length) this.text.isPlain = false;
    else {
      tape.codes[tape.length] = code;
      tape.values[tape.length++] = value;
    }
  }
}
