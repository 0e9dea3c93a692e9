import { Opcode } from '../../operators/opcodes.js';
import { intsFrom } from '../../wasm/arena.js';
import { BoundKind, type Bounds } from '../bounds.js';
import { BinaryScanner } from './binary-scanner.js';
import { Key, ZERO } from './characters.js';
import type { Functions } from './functions.js';
import { AMPL_OPERATORS, LIST } from './operators.js';
import { PlainFields } from './plain-fields.js';
import { CONSTANT, FIRST_OPERATOR, type Tape } from './tape.js';
import { TextScanner } from './text-scanner.js';

/** Between two looks at the clock. */
const MOST_BYTES = 2 ** 22;

/**
 * Reads the segments that make up the bulk of a file, as modelling systems write them, in one marked
 * loop. It leaves any segment with anything else in it, every fault included, to the thorough reader.
 */
export class Skimmer {
  isMaximizing: boolean = false;
  private readonly fields: PlainFields;
  /** By opcode, and 0 for those that it leaves. */
  private readonly arities: Int32Array = intsFrom(
    Array.from(AMPL_OPERATORS, (operator) => operator?.arity ?? 0),
  );

  constructor(
    private readonly scanner: TextScanner | BinaryScanner,
    private readonly tape: Tape,
    private readonly constraints: Functions,
    private readonly objectives: Functions,
    private readonly variableCount: number,
  ) {
    this.fields = new PlainFields(scanner.bytes, scanner instanceof BinaryScanner);
    this.arities[Opcode.PiecewiseLinear] = 0;
  }

  /** Returns whether it read any. Without column counts, a Jacobian's entries have another form. */
  skim(hasColumnCounts: boolean): boolean {
    const { scanner, fields, tape } = this;
    const start = this.begin();
    const end = Math.min(start + MOST_BYTES, fields.bytes.length);
    // @wasm
    for (; fields.isPlain && fields.position < end;) {
      const position = fields.position;
      const length = tape.length;
      const deferred = fields.deferred.length;
      this.readSegment(hasColumnCounts);
      if (fields.isPlain) continue;
      fields.position = position;
      tape.length = length;
      fields.deferred.length = deferred;
    }
    if (scanner instanceof TextScanner) fields.convertDeferred(scanner, tape.values);
    this.end(fields.position);
    return fields.position > start;
  }

  /** Reads up to `count` lines of an index and its value, and returns how many. */
  skimGuesses(values: Float64Array, count: number): number {
    const { fields } = this;
    let [done, position] = [0, this.begin()];
    // @wasm
    for (; done < count; done++) {
      const index = fields.index(values.length);
      const value = fields.real(0);
      fields.endLine();
      if (!fields.isPlain || fields.deferred.length > 0) break;
      values[index] = value;
      position = fields.position;
    }
    this.end(position);
    return done;
  }

  /** Reads bounds from the first on, and returns how many. */
  skimBounds({ lower, upper }: Bounds): number {
    const { fields } = this;
    let [done, position] = [0, this.begin()];
    // @wasm
    for (; done < lower.length; done++) {
      const kind = fields.key() - ZERO;
      if (kind < BoundKind.Range || kind > BoundKind.Equal) break;
      lower[done] =
        kind === BoundKind.Upper || kind === BoundKind.Free ? -Infinity : fields.real(0);
      upper[done] =
        kind === BoundKind.Equal
          ? lower[done]
          : kind <= BoundKind.Upper
            ? fields.real(0)
            : Infinity;
      fields.endLine();
      if (!fields.isPlain || !(lower[done] <= upper[done])) break;
      position = fields.position;
    }
    this.end(position);
    return done;
  }

  private begin(): number {
    this.fields.isPlain = true;
    return (this.fields.position = this.scanner.position);
  }

  private end(position: number): void {
    const { scanner } = this;
    this.fields.deferred.length = 0;
    if (position === scanner.position) return;
    scanner.position = position;
    if (scanner instanceof TextScanner) scanner.skipBlanks();
  }

  private readSegment(hasColumnCounts: boolean): void {
    const key = this.fields.key();
    if (key === Key.Constraint) this.readNonlinear(this.constraints, false);
    else if (key === Key.Objective) this.readNonlinear(this.objectives, true);
    else if (key === Key.Gradient) this.readLinear(this.objectives);
    else if (key === Key.Jacobian && hasColumnCounts) this.readLinear(this.constraints);
    else this.fields.isPlain = false;
  }

  private readNonlinear(functions: Functions, hasSense: boolean): void {
    const { fields, tape } = this;
    const index = fields.index(functions.count);
    const sense = hasSense ? fields.index(2) : 0;
    fields.endLine();
    if (fields.isPlain && functions.nonlinearEnd[index] !== 0) fields.isPlain = false;
    const start = tape.length;
    for (let pending = 1; pending > 0 && fields.isPlain; pending--) pending += this.readNode();
    if (!fields.isPlain) return;
    if (sense === 1 && index === 0) this.isMaximizing = true;
    functions.nonlinearStart[index] = start;
    functions.nonlinearEnd[index] = tape.length;
  }

  /** Returns the number of its operands. */
  private readNode(): number {
    const { fields, tape, arities } = this;
    const key = fields.key();
    let code = CONSTANT;
    let value = 0;
    if (key === Key.Number) value = fields.real(tape.length);
    else if (key === Key.Short || key === Key.Long)
      value = fields.signed(key === Key.Short ? 2 : 4);
    else if (key === Key.Variable) {
      code = fields.index(tape.isDefined.length);
      if (fields.isPlain && tape.isDefined[code] === 0) fields.isPlain = false;
    } else {
      const opcode = fields.index(arities.length);
      code = FIRST_OPERATOR - opcode;
      value = arities[opcode];
      if (value === LIST) {
        fields.endLine();
        value = fields.index(fields.bytes.length - fields.position);
      }
      if (key !== Key.Operator || value === 0) fields.isPlain = false;
    }
    fields.endLine();
    this.push(code, value);
    return code < CONSTANT ? value : 0;
  }

  private readLinear(functions: Functions): void {
    const { fields, tape } = this;
    const index = fields.index(functions.count);
    const count = fields.index(fields.bytes.length - fields.position);
    fields.endLine();
    if (fields.isPlain && functions.linearEnd[index] !== 0) fields.isPlain = false;
    const start = tape.length;
    for (let entry = 0; entry < count && fields.isPlain; entry++) {
      const variable = fields.index(this.variableCount);
      const coefficient = fields.real(tape.length);
      fields.endLine();
      if (coefficient !== 0) this.push(variable, coefficient);
    }
    if (!fields.isPlain) return;
    functions.linearStart[index] = start;
    functions.linearEnd[index] = tape.length;
    functions.linearEntries += count;
  }

  private push(code: number, value: number): void {
    const { tape } = this;
    if (tape.length === tape.codes.length) this.fields.isPlain = false;
    else {
      tape.codes[tape.length] = code;
      tape.values[tape.length++] = value;
    }
  }
}
