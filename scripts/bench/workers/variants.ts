// Solves one file with each variant.
import type { Status } from 'sharpopt';
import { readNlFile } from 'sharpopt/nl';
import { VARIANTS } from '../variants.js';
import { serve } from './job.js';

export interface VariantRun {
  readonly status: Status;
  readonly steps: number;
  readonly isConstrained: boolean;
}

await serve(({ file, timeLimit }: { file: string; timeLimit: number }): VariantRun[] =>
  VARIANTS.map(({ method }) => {
    // Read anew, since a model keeps its factorisation's order from one solve to the next.
    const result = readNlFile(file).solve({ method, timeLimit });
    const isConstrained = result.multipliers.length > 0;
    return { status: result.status, steps: result.innerIterations, isConstrained };
  }),
);
