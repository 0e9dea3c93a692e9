import type { Formula, FormulaPool } from '../../autodiff/formula.js';
import { generateKernel } from './generate.js';
import { interpretKernel } from './interpret.js';
import type { Kernel } from './kernel.js';
import { expandPowers } from './powers.js';

const doNothing: Kernel = () => undefined;

/** A page reports each refused attempt as a violation, so one refusal is final. */
let generationAllowed: boolean = true;

export function createKernel(
  pool: FormulaPool,
  outputs: readonly Formula[],
  inputCount: number,
): Kernel {
  if (outputs.length === 0) return doNothing;
  const expanded = expandPowers(pool, outputs);
  return (
    ifGenerationAllowed(() => generateKernel(expanded, inputCount)) ??
    interpretKernel(expanded, inputCount)
  );
}

export function ifGenerationAllowed<Code>(generate: () => Code): Code | undefined {
  if (generationAllowed) {
    try {
      return generate();
    } catch (error) {
      // Hosts refuse with errors of various types, but bad syntax would be our own fault.
      if (error instanceof SyntaxError) throw error;
      generationAllowed = false;
    }
  }
  return undefined;
}
