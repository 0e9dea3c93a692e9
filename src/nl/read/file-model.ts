import type { Result } from '../../result/result.js';
import { Model } from '../../solve/model.js';
import { GIVEN_FACTORS, type InternalOptions, type SolveOptions } from '../../solve/options.js';
import type { NlData } from './decode.js';
import type { Header } from './header.js';
import { givenFactors, givenWarmStart, giveScales } from './hints.js';
import type { NlNames } from './names.js';
import { readInto, type Source } from './read.js';

/** What to pass over in a file. */
export interface Reading {
  readonly ignoresScaling?: boolean;
  readonly ignoresWarmStart?: boolean;
  /** Called every so often. It stops the reading by throwing. */
  readonly checkTime?: (header: Header) => void;
}

/** A model that was read from a `.nl` file, and is solved with that file's hints. */
export class FileModel extends Model {
  readonly #source: Source;
  readonly #reading: Reading;

  constructor(data: NlData, names: NlNames, reading: Reading = {}) {
    super();
    this.#source = readInto(this, data, names, reading.checkTime);
    this.#reading = reading;
    if (!reading.ignoresScaling) giveScales(this.#source, this.variables);
  }

  static sourceOf(model: FileModel): Source;
  static sourceOf(model: Model): Source | undefined;
  static sourceOf(model: Model): Source | undefined {
    return #source in model ? model.#source : undefined;
  }

  override solve(options: SolveOptions = {}): Result {
    return super.solve(this.#withHints(options));
  }

  override solveAsync(options: SolveOptions = {}): Promise<Result> {
    return super.solveAsync(this.#withHints(options));
  }

  #withHints(options: SolveOptions): InternalOptions {
    // What is no object of options is left for `solve` to refuse.
    if (typeof options !== 'object' || !options || Array.isArray(options)) return options;
    const { ignoresScaling, ignoresWarmStart } = this.#reading;
    const isDecided = ignoresWarmStart || options.warmStart !== undefined;
    return {
      ...options,
      warmStart: isDecided ? options.warmStart : givenWarmStart(this.#source, this.variables),
      [GIVEN_FACTORS]: ignoresScaling ? undefined : givenFactors(this.#source),
    };
  }
}
