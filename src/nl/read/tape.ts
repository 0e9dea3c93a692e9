import { checkLimit, MAX_ENTRIES } from '../limits.js';
import { Opcode } from '../../operators/opcodes.js';
import { bytes, floats, ints } from '../../wasm/arena.js';
import { Key } from './characters.js';
import { LIST, AMPL_OPERATORS, REFUSED_OPERATORS } from './operators.js';
import { describeKey, readCount, type Scanner } from './scanner.js';

/** The code of a constant. An operator's code is `FIRST_OPERATOR − opcode`. */
export const CONSTANT: number = -1;
export const FIRST_OPERATOR: number = -2;

/** No entry is shorter than "v0\n". */
const LEAST_ENTRY_BYTES = 3;
/** A few hundredths of a second. */
const ENTRIES_PER_CHECK = 2 ** 18;

/**
 * A file's expressions and linear terms as flat numbers, in the file's prefix order. They wait
 * here until the whole file has been checked and the variables' bounds, which come later, are known.
 *
 * An entry is a variable's index with its coefficient, if any; `CONSTANT` with its value; or an
 * operator with its number of operands.
 */
export class Tape {
  readonly codes: Int32Array;
  readonly values: Float64Array;
  length: number = 0;
  /** For variables and then defined variables: 1 where an expression may refer to it by now. */
  readonly isDefined: Uint8Array;

  constructor(
    private readonly scanner: Scanner,
    variables: number,
    definedVariables: number,
    /** Called every so often. It stops the reading by throwing. */
    private readonly checkTime: () => void,
  ) {
    const capacity = Math.min(Math.ceil(scanner.remaining / LEAST_ENTRY_BYTES), MAX_ENTRIES);
    this.codes = ints(capacity);
    this.values = floats(capacity);
    this.isDefined = bytes(variables + definedVariables).fill(1, 0, variables);
  }

  push(code: number, value: number): void {
    const at = this.length++;
    if (at >= MAX_ENTRIES) checkLimit(this.length, MAX_ENTRIES, 'operators, operands and terms');
    if (at % ENTRIES_PER_CHECK === 0) this.checkTime();
    this.codes[at] = code;
    this.values[at] = value;
  }

  /** Reads the index of a variable, or of a defined variable whose definition has passed. */
  readReference(): number {
    const index = this.scanner.integer();
    if (this.isDefined[index] !== 1) {
      this.scanner.fail(
        index >= 0 && index < this.isDefined.length
          ? `defined variable ${index} is used before its definition.`
          : `there is no variable ${index}: the header declares ${this.isDefined.length}.`,
      );
    }
    return index;
  }

  readExpression(): void {
    const scanner = this.scanner;
    for (let pending = 1; pending > 0; pending--) {
      const key = scanner.key();
      if (key === Key.Operator) {
        pending += this.readOperator();
      } else {
        if (key === Key.Variable) this.push(this.readReference(), 0);
        else this.push(CONSTANT, this.readConstant(key));
        scanner.endRecord();
      }
    }
  }

  /** Returns the number of operands that are still to be read. */
  private readOperator(): number {
    const scanner = this.scanner;
    const opcode = scanner.opcode();
    let arity = AMPL_OPERATORS[opcode]?.arity ?? this.refuse(opcode);
    scanner.endRecord();
    if (opcode === Opcode.PiecewiseLinear) return this.readPieces();
    if (arity === LIST) {
      arity = readCount(scanner, 1);
      scanner.endRecord();
    }
    this.push(FIRST_OPERATOR - opcode, arity);
    return arity;
  }

  /** Slopes alternate with breakpoints. The argument follows. */
  private readPieces(): number {
    const scanner = this.scanner;
    const numbers = 2 * readCount(scanner, 2) - 1;
    scanner.endRecord();
    this.push(FIRST_OPERATOR - Opcode.PiecewiseLinear, numbers + 1);
    for (let at = 0; at < numbers; at++) {
      const value = this.readConstant(scanner.key());
      if (!Number.isFinite(value)) scanner.fail('a piecewise-linear term must be finite.');
      if (at % 2 === 1 && at > 1 && value < this.values[this.length - 2]) {
        scanner.fail('the breakpoints of a piecewise-linear term must not decrease.');
      }
      this.push(CONSTANT, value);
      scanner.endRecord();
    }
    return 1;
  }

  private readConstant(key: number): number {
    const scanner = this.scanner;
    if (key === Key.Number) return scanner.real();
    if (key === Key.Function) scanner.fail('imported functions are not supported.');
    if (key !== Key.Short && key !== Key.Long) {
      scanner.fail(`expected part of an expression, but found ${describeKey(key)}.`);
    }
    const value = key === Key.Short ? scanner.short() : scanner.long();
    return Number.isSafeInteger(value) ? value : scanner.fail(`${value} is too large an integer.`);
  }

  private refuse(opcode: number): never {
    const name = REFUSED_OPERATORS[opcode];
    return this.scanner.fail(
      name ? `the operator ${name} is not supported.` : `there is no operator ${opcode}.`,
    );
  }
}
