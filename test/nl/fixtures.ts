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
