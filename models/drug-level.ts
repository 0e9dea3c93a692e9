// A tablet of 500 mg passes from the gut into the body, which clears it. Only the level in the blood is
// measured. The fit finds both rates and the volume, with no starts.
import { fit, type Fit } from 'sharpopt';

export const DOSE = 500;
export const HOURS = [0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24];
/** In milligrams a litre. */
export const LEVELS = [4.1, 6.6, 10.1, 11.2, 11.7, 10.8, 9.8, 7.1, 5.5, 2.9, 1.7, 0.4];

export function drugLevel(t: readonly number[], level: readonly number[]): Fit<string, true> {
  return fit(
    ["gut' = -uptake * gut", "body' = uptake * gut - clearance * body", 'level = body / volume'],
    {
      data: { t, level },
      initial: { gut: DOSE, body: 0 },
      // The levels would be the same with the two rates swapped.
      parameters: { uptake: { lower: 0.5 }, clearance: { lower: 0, upper: 0.5 } },
    },
  );
}

export default (): Fit<string, true> => drugLevel(HOURS, LEVELS);
