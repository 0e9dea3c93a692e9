import { floats, memory } from '../../wasm/arena.js';
import { readBounds, type Bounds } from '../bounds.js';
import { BinaryScanner } from './binary-scanner.js';
import { Functions } from './functions.js';
import type { Header } from './header.js';
import type { Names } from './names.js';
import {
  describeKey,
  readCount,
  readFinite,
  readIndex,
  TRUNCATED,
  type Scanner,
} from './scanner.js';
import { Skimmer } from './skimmer.js';
import { readSuffix, type NlSuffix } from './suffixes.js';
import { Tape } from './tape.js';
import { TextScanner } from './text-scanner.js';

/** The body of a file as checked numbers. Its segments may come in any order. */
export class Segments {
  readonly tape: Tape;
  readonly constraints: Functions;
  readonly objectives: Functions;
  readonly definitions: Functions;
  /** Each definition refers only to those before it in this list. */
  readonly definitionOrder: number[] = [];
  readonly starts: Float64Array;
  readonly duals: Float64Array;
  readonly suffixes: NlSuffix[] = [];
  variableBounds: Bounds | undefined = undefined;
  constraintBounds: Bounds | undefined = undefined;
  isMaximizing: boolean = false;
  /** Zeros count too, since they say that a constraint is idle. */
  hasDuals: boolean = false;
  private readonly skimmer: Skimmer | undefined;
  private hasColumnCounts: boolean = false;

  constructor(
    private readonly scanner: Scanner,
    private readonly header: Header,
    private readonly names: Names,
    private readonly checkTime: () => void,
  ) {
    this.tape = new Tape(scanner, header.variables, header.definedVariables, checkTime);
    this.constraints = new Functions(header.constraints, 'constraint');
    this.objectives = new Functions(header.objectives, 'objective');
    this.definitions = new Functions(header.definedVariables, 'defined variable');
    this.starts = floats(header.variables);
    this.duals = floats(header.constraints);
    this.skimmer =
      memory.arena &&
      (scanner instanceof TextScanner || (scanner instanceof BinaryScanner && scanner.isUsual))
        ? new Skimmer(scanner, this.tape, this.constraints, this.objectives, header.variables)
        : undefined;
  }

  read(): this {
    const { scanner, skimmer } = this;
    while (scanner.remaining > 0) {
      if (skimmer?.skim(this.hasColumnCounts)) this.checkTime();
      else this.readSegment(scanner.key());
    }
    this.isMaximizing ||= skimmer?.isMaximizing ?? false;
    this.checkComplete();
    return this;
  }

  private readSegment(key: number): void {
    switch (String.fromCharCode(key)) {
      case 'C':
        return this.readNonlinear(this.constraints, this.readNew(this.constraints, true));
      case 'J':
        return this.readLinear(this.constraints, !this.hasColumnCounts);
      case 'O':
        return this.readObjective();
      case 'G':
        return this.readLinear(this.objectives, false);
      case 'V':
        return this.readDefinition();
      case 'x':
        return void this.readGuesses(this.starts, 'variable');
      case 'd':
        return void (this.hasDuals = this.readGuesses(this.duals, 'constraint') > 0);
      case 'b':
        return this.readVariableBounds();
      case 'r':
        return this.readConstraintBounds();
      case 'k':
      case 'K':
        return this.skipColumnCounts();
      case 'S':
        return void this.suffixes.push(readSuffix(this.scanner, this.header));
      case 'F':
        return this.refuseFunction();
      case 'L':
        return this.refuseLogicalConstraint();
      default:
        return this.scanner.fail(`expected the start of a segment, but found ${describeKey(key)}.`);
    }
  }

  private readNew(functions: Functions, isNonlinear: boolean): number {
    const index = readIndex(this.scanner, functions.count, functions.what);
    if ((isNonlinear ? functions.nonlinearEnd : functions.linearEnd)[index] !== 0) {
      this.scanner.fail(`${functions.what} ${index} is given twice.`);
    }
    return index;
  }

  private readNonlinear(functions: Functions, index: number): void {
    this.scanner.endRecord();
    this.readExpression(functions, index);
  }

  private readExpression(functions: Functions, index: number): void {
    functions.nonlinearStart[index] = this.tape.length;
    this.tape.readExpression();
    functions.nonlinearEnd[index] = this.tape.length;
  }

  private readObjective(): void {
    const index = this.readNew(this.objectives, true);
    const sense = this.scanner.integer();
    if (index === 0) this.isMaximizing = sense !== 0;
    this.readNonlinear(this.objectives, index);
  }

  /** In a file without column counts, each Jacobian entry has its offset before its value. */
  private readLinear(functions: Functions, hasOffsets: boolean): void {
    const { scanner, tape } = this;
    const variables = this.header.variables;
    const index = this.readNew(functions, false);
    const count = readCount(scanner);
    scanner.endRecord();
    functions.linearStart[index] = tape.length;
    for (let entry = 0; entry < count; entry++) {
      const variable = readIndex(scanner, variables, 'variable');
      if (hasOffsets) scanner.integer();
      const coefficient = readFinite(scanner);
      if (coefficient !== 0) tape.push(variable, coefficient);
      scanner.endRecord();
    }
    functions.linearEnd[index] = tape.length;
    functions.linearEntries += count;
  }

  private readDefinition(): void {
    const { scanner, tape, definitions } = this;
    const variable = readIndex(scanner, tape.isDefined.length, 'variable');
    if (tape.isDefined[variable]) scanner.fail(`variable ${variable} is already defined.`);
    const index = variable - this.header.variables;
    const count = readCount(scanner);
    scanner.integer(); // The one function that uses it, if there is only one.
    scanner.endRecord();
    definitions.linearStart[index] = tape.length;
    for (let entry = 0; entry < count; entry++) {
      const term = tape.readReference();
      const coefficient = readFinite(scanner);
      if (coefficient !== 0) tape.push(term, coefficient);
      scanner.endRecord();
    }
    definitions.linearEnd[index] = tape.length;
    this.readExpression(definitions, index);
    tape.isDefined[variable] = 1;
    this.definitionOrder.push(index);
  }

  /** Returns how many there were. */
  private readGuesses(values: Float64Array, what: string): number {
    const scanner = this.scanner;
    const count = readCount(scanner);
    scanner.endRecord();
    for (let entry = this.skimmer?.skimGuesses(values, count) ?? 0; entry < count; entry++) {
      const index = readIndex(scanner, values.length, what);
      values[index] = readFinite(scanner);
      scanner.endRecord();
    }
    return count;
  }

  private readVariableBounds(): void {
    if (this.variableBounds) this.scanner.fail('the bounds of the variables are given twice.');
    const describe = (index: number): string => `variable "${this.names.variable(index)}"`;
    this.variableBounds = this.readBounds(this.header.variables, describe);
  }

  private readConstraintBounds(): void {
    if (this.constraintBounds) this.scanner.fail('the bounds of the constraints are given twice.');
    const describe = (index: number): string => `constraint "${this.names.constraint(index)}"`;
    this.constraintBounds = this.readBounds(
      this.header.constraints,
      describe,
      this.header.variables,
    );
  }

  private readBounds(
    count: number,
    describe: (index: number) => string,
    partnerCount?: number,
  ): Bounds {
    return readBounds(
      this.scanner,
      count,
      describe,
      (bounds) => this.skimmer?.skimBounds(bounds) ?? 0,
      partnerCount,
    );
  }

  /** The compiler finds the Jacobian's pattern for itself. */
  private skipColumnCounts(): void {
    const scanner = this.scanner;
    const expected = Math.max(this.header.variables - 1, 0);
    const count = scanner.integer();
    if (count !== expected) scanner.fail(`expected ${expected} column counts, but found ${count}.`);
    scanner.endRecord();
    for (let column = 0; column < count; column++) {
      scanner.integer();
      scanner.endRecord();
    }
    this.hasColumnCounts = true;
  }

  private refuseFunction(): never {
    const scanner = this.scanner;
    for (let field = 0; field < 3; field++) scanner.integer(); // Index, type and arity.
    const name = scanner.name();
    return scanner.fail(`imported functions are not supported, and the model uses "${name}".`);
  }

  private refuseLogicalConstraint(): never {
    const index = readIndex(this.scanner, this.header.logicalConstraints, 'logical constraint');
    const name = this.names.constraint(this.header.constraints + index);
    return this.scanner.fail(`logical constraints are not supported, and "${name}" is one.`);
  }

  /** The format has no end marker, so only the header's counts show that a file is whole. */
  private checkComplete(): void {
    const { header, scanner } = this;
    const missing = (what: string): never => scanner.failAtEnd(`without ${what}, ${TRUNCATED}`);
    for (const { nonlinearEnd, what } of [this.definitions, this.constraints, this.objectives]) {
      if (nonlinearEnd.includes(0)) missing(`${what} ${nonlinearEnd.indexOf(0)}`);
    }
    if (header.logicalConstraints > 0) missing('its logical constraints');
    if (header.constraints > 0 && !this.constraintBounds) missing('the bounds of the constraints');
    if (header.variables > 0 && !this.variableBounds) missing('the bounds of the variables');
    this.checkEntries(this.constraints.linearEntries, header.jacobianEntries, 'Jacobian');
    this.checkEntries(this.objectives.linearEntries, header.gradientEntries, 'gradient');
  }

  private checkEntries(found: number, declared: number, what: string): void {
    if (found === declared) return;
    const counts = `the header declares ${declared} ${what} entries and there are ${found}`;
    this.scanner.failAtEnd(found < declared ? `${counts}, so ${TRUNCATED}` : `${counts}.`);
  }
}
