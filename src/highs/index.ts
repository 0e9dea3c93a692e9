import type { Engine } from '../search/linear/engine.js';
import { OptionError } from '../errors.js';
import { checkSettings, FUNCTION } from '../settings.js';
import { solveByHighs } from './solve.js';

/** The options of `highs`. */
export interface HighsOptions {
  /** Gives the address of `highs.wasm`, for a page that does not serve it beside its script. */
  readonly locateFile?: ((file: string) => string) | undefined;
}

/** Loads HiGHS from the optional package `highs`, as the `engine` of any number of solves. */
export async function highs(options: HighsOptions = {}): Promise<Engine> {
  checkSettings<HighsOptions>('highs', options, { locateFile: FUNCTION });
  const { default: load } = await import('highs').catch((cause: unknown) => {
    throw new OptionError(
      'The engine HiGHS needs the optional package highs. Install it with: npm install highs',
      { cause },
    );
  });
  const { locateFile } = options;
  const runtime = await load(locateFile ? { locateFile } : {});
  if (typeof runtime.createModel !== 'function') {
    throw new OptionError(
      'The installed package highs is too old for sharpopt. Update it with: npm install highs@latest',
    );
  }
  return { name: 'HiGHS', solve: (model, run) => solveByHighs(runtime, model, run) };
}
