import { BinaryScanner, type BinaryLayout } from './binary-scanner.js';
import { NlError } from '../error.js';
import { checkLimit, MAX_ROWS_AND_COLUMNS } from '../limits.js';
import { describeKey, readFinite, TRUNCATED, type Scanner } from './scanner.js';
import { TextScanner } from './text-scanner.js';

/** What the first line passes to a solver, for it to send back in the `.sol` file. */
export interface AmplOptions {
  readonly values: readonly number[];
  /** AMPL's `vbtol`, present where the second option is 3. */
  readonly boundTolerance?: number;
}

export interface Header {
  readonly options: AmplOptions;
  readonly variables: number;
  readonly constraints: number;
  readonly objectives: number;
  readonly logicalConstraints: number;
  readonly importedFunctions: number;
  readonly definedVariables: number;
  readonly jacobianEntries: number;
  readonly gradientEntries: number;
  /** Integer and binary variables, as runs of indices. */
  readonly discrete: readonly DiscreteRun[];
}

interface DiscreteRun {
  readonly count: number;
  readonly end: number;
  readonly isBinary?: true;
}

/** By the file's first letter. The letter g stands for text. */
const BINARY_FORMATS: Readonly<Record<string, Omit<BinaryLayout, 'isLittleEndian'>>> = {
  b: { opcodeBytes: 4, integerBytes: 4 },
  z: { opcodeBytes: 2, integerBytes: 4 },
  h: { opcodeBytes: 2, integerBytes: 8 },
};
const DISCRETE_COUNTS_LINE = 7;
const MAX_OPTIONS = 9;
/** Today's longest line has six. */
const MAX_COUNTS = 16;
/** Values of the header's `arith` field. Zero means the writer's own order, in practice little. */
const BIG_ENDIAN = 2;

/** Reads the ten text lines that start every file, and returns a scanner for the rest. */
export function readHeader(bytes: Uint8Array): { header: Header; scanner: Scanner } {
  const text = new TextScanner(bytes);
  text.skipBlanks();
  const format = readFormat(text);
  const options = readOptions(text);
  const [variables, constraints, objectives, , , logicalConstraints = 0] = readCounts(text, 3);
  readCounts(text, 2);
  readCounts(text, 2);
  const [inConstraints, inObjectives, inBoth = 0] = readCounts(text, 2);
  const [, importedFunctions, arithmetic = 0] = readCounts(text, 2, (counts) => {
    if (format !== 'g' && counts[2] > BIG_ENDIAN) text.fail('the numbers are not IEEE doubles.');
  });
  const [binary, integer, both = 0, constraintsOnly = 0, objectivesOnly = 0] = readCounts(text, 2);
  const [jacobianEntries, gradientEntries] = readCounts(text, 2);
  readCounts(text, 2);
  const defined = readCounts(text, 5).slice(0, 5);
  const header: Header = {
    options,
    variables,
    constraints,
    objectives,
    logicalConstraints,
    importedFunctions,
    definedVariables: defined.reduce((total, count) => total + count),
    jacobianEntries,
    gradientEntries,
    discrete: [
      { count: both, end: inBoth },
      { count: constraintsOnly, end: inConstraints },
      { count: objectivesOnly, end: inObjectives },
      { count: binary, end: variables - integer, isBinary: true },
      { count: integer, end: variables },
    ],
  };
  if (header.discrete.some(({ count, end }) => count > 0 && (count > end || end > variables))) {
    throw new NlError(
      'the counts of integer and binary variables do not fit those of all variables.',
      {
        line: DISCRETE_COUNTS_LINE,
      },
    );
  }
  const isLittleEndian = arithmetic !== BIG_ENDIAN;
  const scanner =
    format === 'g'
      ? text
      : new BinaryScanner(bytes, text.position, { ...BINARY_FORMATS[format], isLittleEndian });
  checkCounts(header, scanner);
  return { header, scanner };
}

function readFormat(text: TextScanner): string {
  if (text.remaining === 0) text.fail('the file is empty.');
  const key = text.key();
  const format = String.fromCharCode(key).toLowerCase();
  if (format === 'g' || format in BINARY_FORMATS) return format;
  return text.fail(`an AMPL .nl file starts with "g" or "b", not with ${describeKey(key)}.`);
}

function readOptions(text: TextScanner): AmplOptions {
  const count = text.hasField() ? text.integer() : 0;
  if (count < 0 || count > MAX_OPTIONS) text.fail(`a header cannot have ${count} options.`);
  const values = Array.from({ length: count }, () => (text.hasField() ? text.integer() : 0));
  const boundTolerance = values[1] !== 3 ? undefined : text.hasField() ? readFinite(text) : 0;
  while (text.hasField()) text.name();
  text.endRecord();
  return { values, boundTolerance };
}

/** Later versions of the format added counts at the ends of lines. */
function readCounts(
  text: TextScanner,
  least: number,
  check?: (counts: number[]) => void,
): number[] {
  const counts: number[] = [];
  while (counts.length < least || text.hasField()) {
    const count = text.integer();
    if (count < 0 || !Number.isSafeInteger(count)) text.fail(`${count} is not a valid count.`);
    if (counts.push(count) > MAX_COUNTS) text.fail('the line has too many counts.');
  }
  check?.(counts);
  text.endRecord();
  return counts;
}

/** Whatever is allocated from the counts is then in proportion to the file. */
function checkCounts(header: Header, scanner: Scanner): void {
  const { variables, constraints, objectives, logicalConstraints, definedVariables } = header;
  const expressions = constraints + objectives + logicalConstraints + definedVariables;
  const entries = header.jacobianEntries + header.gradientEntries;
  // The shortest bound is the binary "3", expression "C0\nn0\n", and linear term "0 1\n".
  if (variables + 6 * expressions + 4 * entries > scanner.remaining) {
    scanner.failAtEnd(
      `the header declares ${variables} variables, ${expressions} expressions and ${entries} nonzeros, but ${TRUNCATED}`,
    );
  }
  checkLimit(variables + constraints, MAX_ROWS_AND_COLUMNS, 'variables and constraints');
}
