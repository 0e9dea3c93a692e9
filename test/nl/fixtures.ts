import { NlError, readNl } from '../../src/nl/browser.js';

export function errorOf(data, names?): NlError {
  try {
    readNl(data, names);
  } catch (error) {
    if (error instanceof NlError) return error;
    throw error;
  }
  throw new Error('The file was read without an error.');
}

/** Text with a line for each part between semicolons. */
export function lines(text: string): string {
  return text.split(/;\s*/).join('\n') + '\n';
}

/**
 * With d = 2a + b², maximise d·c + 1.5a subject to −1 ≤ sin d ≤ 0.5, d + 3c = 4 and 7 + a − c ≤ 9.
 * The second objective is a².
 */
export const SAMPLE =
  lines(`g3 1 1 0\t# sample; 3 3 2 1 1; 2 2; 0 0; 2 3 2; 0 0 0 1; 0 0 0 0 0; 7 4;
  0 0; 1 0 0 0 0;
  S0 1 priority; 2 -7; S5 2 scaling_factor; 0 0.25; 2 8;
  V3 1 0; 0 2; o5; v1; s2;
  C0\t#wave; o41; v3; C1; v3; C2; l7;
  O0 1; o2; v3; v2; O1 0; o77; v0;
  d1; 1 0.75; x3; 0 0.5; 1 -3; 2 1.25e-1;
  r; 0 -1 0.5; 4 4; 1 9; b; 2 0; 3; 0 -2 2; k2; 3; 5;
  J0 2; 0 0; 1 0; J1 3; 0 0; 1 0; 2 3; J2 2; 0 1; 2 -1; G0 3; 0 1.5; 1 0; 2 0; G1 1; 0 0`);

export const NAMES = { row: 'wave\nsum\nline\ngain\nother\n', col: 'a\nb\nc[1, größe]\n' };

/** A file whose objective is `body`, nodes apart by spaces, of two variables that start at `x`. */
export function objectiveFile(body: string, x: readonly unknown[] = [0, 0]): string {
  return lines(`g3 1 1 0; 2 0 1 0 0; 0 1; 0 0; 0 2 0; 0 0 0 1; 0 0 0 0 0; 0 2; 0 0; 0 0 0 0 0;
    O0 0; ${body.replaceAll(' ', ';')}; x2; 0 ${x[0]}; 1 ${x[1]}; b; 3; 3; k1; 0; G0 2; 0 0; 1 0`);
}

/**
 * Minimise (x + 1)² + (y − 5)² + z², or maximise its negative, subject to y + z ≥ 7, x ≥ 0 and
 * 1 ≤ y ≤ 4. The solution is (0, 4, 3). When minimising, the objective follows the row's limit at
 * the rate 6, the lower bound of x at 2, and the upper bound of y at −8.
 */
export function boundedFile({
  maximises = false,
  suffixes = '',
  guesses = '',
  integers = 0,
} = {}): string {
  return lines(
    `g3 1 1 0; 3 1 1 0 0; 0 1; 0 0; 0 3 0; 0 0 0 1; 0 0 0 0 ${integers}; 2 3; 0 0; 0 0 0 0 0;
    ${suffixes} C0; n0; O0 ${maximises ? '1; o16' : '0'}; o54; 3; o77; o0; v0; n1; o77; o1; v1; n5; o77; v2;
    ${guesses} r; 2 7; b; 2 0; 0 1 4; 3; k2; 0; 1; J0 2; 1 1; 2 1; G0 3; 0 0; 1 0; 2 0`,
  );
}

/** The answer to `boundedFile()`, as an interior-point solver leaves it. */
export const RESTART = {
  suffixes: 'S4 2 ipopt_zL_in; 0 2; 1 3e-6; S4 1 ipopt_zU_in; 1 -8;',
  guesses: 'd1; 0 6; x3; 0 5e-6; 1 3.999999; 2 3.000003;',
};

/** Reads a `.sol` file by its counts, as its clients do, with numbers rounded to six decimals. */
export function parseSol(text: string) {
  const [message, body] = text.split('\n\nOptions\n');
  const rest = body.trimEnd().split('\n');
  const round = (field: string) => Number(Number(field).toFixed(6)) + 0;
  rest.splice(0, Number(rest[0]) + 1);
  const [, dualCount, , valueCount] = rest.splice(0, 4).map(Number);
  const [duals, x] = [dualCount, valueCount].map((count) => rest.splice(0, count).map(round));
  const code = Number(rest.shift()?.match(/^objno 0 (\d+)$/)?.[1]);
  const suffixes: Record<string, Record<string, number>> = {};
  while (rest.length > 0) {
    const [heading, name] = rest.splice(0, 2);
    const count = heading.match(new RegExp(`^suffix 4 (\\d+) ${name.length + 1} 0 0$`))?.[1];
    const entries = rest.splice(0, Number(count)).map((line) => line.split(' '));
    suffixes[name] = Object.fromEntries(entries.map(([index, value]) => [index, round(value)]));
  }
  return { message: message.split('\n'), duals, x, code, suffixes };
}
