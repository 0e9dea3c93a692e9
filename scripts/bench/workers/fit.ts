// Fits the damped sine several times, each from arrays to answers.
import { readFileSync } from 'node:fs';
import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { fit } from 'sharpopt';
import { curve, FORMULA, START, type FitAnswer } from '../damped-sine.js';
import { seconds, serve } from './job.js';

/** It has no test of convergence, so it gets the fewest iterations with which it agrees with the others. */
const ML_ITERATIONS = 4;
/** Its default step for differences is too coarse to find the minimum. */
const ML_DIFFERENCE = 1e-6;

type Fitter = (t: Float64Array, y: Float64Array) => Omit<FitAnswer, 'seconds'>;

const FITTERS = {
  sharpopt: (t, y) => {
    const { values, standardErrors } = fit(FORMULA, { data: { t, y }, parameters: START });
    return { values: Object.values(values), errors: Object.values(standardErrors) };
  },
  ml: (x, y) => {
    const options = {
      initialValues: Object.values(START),
      maxIterations: ML_ITERATIONS,
      gradientDifference: ML_DIFFERENCE,
    };
    return { values: levenbergMarquardt({ x, y }, curve, options).parameterValues };
  },
} satisfies Record<string, Fitter>;

await serve(
  ({
    file,
    fitter,
    repeat,
  }: {
    file: string;
    fitter: keyof typeof FITTERS;
    repeat: number;
  }): FitAnswer => {
    const { buffer, byteOffset, length } = readFileSync(file);
    const data = new Float64Array(buffer, byteOffset, length / Float64Array.BYTES_PER_ELEMENT);
    const [t, y] = [data.subarray(0, data.length / 2), data.subarray(data.length / 2)];
    const runs = Array.from({ length: repeat }, () => {
      const start = seconds();
      const answer = FITTERS[fitter](t, y);
      return {
        ...answer,
        taken: seconds() - start,
        peakBytes: 1024 * process.resourceUsage().maxRSS,
      };
    });
    return { ...runs[0], seconds: runs.map(({ taken }) => taken) };
  },
);
