import { ModelError } from '../errors.js';
import { quote, wrongValue } from './checks.js';

/** Variables, parameters and constraints without a name are _x0, _p0 and _c0 by position. */
export type Prefix = '_x' | '_p' | '_c';

export interface Named {
  readonly name: string;
}

/** The user's name, or else what makes a default one when it is asked for. */
export type Label = string | { defaultName(position: number): string };

export function nameOf(label: Label, position: number): string {
  return typeof label === 'string' ? label : label.defaultName(position);
}

/** Keys that hold commas can spell one name in two ways. */
export function checkDistinct(names: string[]): string[] {
  const seen = new Set<string>();
  for (const name of names) {
    if (!name.includes(',')) continue;
    if (seen.has(name)) throw new ModelError(`Two sets of keys give the name ${quote(name)}.`);
    seen.add(name);
  }
  return names;
}

/** The position entered for the name of a whole array, such as the y of y[0]. */
const NO_POSITION: number = -1;

/** The items stem[0], stem[1] and so on, whose names nobody stores. */
export class Run {
  constructor(
    readonly stem: string,
    private readonly first: number,
    private readonly count: number,
  ) {}

  defaultName(position: number): string {
    return `${this.stem}[${position - this.first}]`;
  }

  find(name: string): number | undefined {
    const index = Number.parseInt(name.slice(this.stem.length + 1), 10);
    const isItem =
      index >= 0 && index < this.count && this.defaultName(this.first + index) === name;
    return isItem ? this.first + index : undefined;
  }
}

/**
 * The names of one list. Only the user's are stored, as a default name holds its own position.
 * A default name gives way to a user who wants it, by gaining an underscore.
 */
export class Names {
  private readonly positions: Map<string, number> = new Map();
  /** By their stems. */
  private readonly runs: Map<string, Run> = new Map();
  /** Another list whose names must differ from these. */
  private rival: Names | undefined;

  constructor(
    private readonly prefix: Prefix,
    private readonly kind: string,
    private readonly items: readonly Named[],
    rival?: Names,
  ) {
    this.rival = rival;
    if (rival) rival.rival = this;
  }

  find(name: string): number | undefined {
    const position = this.findGiven(name) ?? this.findDefault(name);
    return position === NO_POSITION ? undefined : position;
  }

  defaultName(position: number): string {
    let name = `${this.prefix}${position}`;
    while (this.holderOf(name)) name += '_';
    return name;
  }

  checkFree(name: string): void {
    if (typeof name !== 'string' || name === '') {
      throw wrongValue(`The name of a ${this.kind}`, 'a string that is not empty', name);
    }
    const holder = this.holderOf(name);
    if (holder)
      throw new ModelError(`The name ${quote(name)} is already used by a ${holder.kind}.`);
  }

  /** The label for a new item. An absent name asks for the default one. */
  label(name: string | undefined): Label {
    if (name === undefined) return this;
    this.checkFree(name);
    return name;
  }

  /** Enters a name that has passed `checkFree`. */
  claim(name: string, position: number = NO_POSITION): void {
    this.positions.set(name, position);
  }

  /** The label for the next items, after a check of their stem and their names. Absent where checking each costs less. */
  run(stem: string, count: number): Run | undefined {
    const lists = [this.positions, this.rival?.positions ?? new Map<string, number>()];
    if (count <= lists[0].size + lists[1].size) return undefined;
    this.checkFree(stem);
    const run = new Run(stem, this.items.length, count);
    for (const list of lists) {
      for (const name of list.keys()) if (run.find(name) !== undefined) this.checkFree(name);
    }
    return run;
  }

  claimRun(run: Run): void {
    this.claim(run.stem);
    this.runs.set(run.stem, run);
  }

  private holderOf(name: string): Names | undefined {
    if (this.findGiven(name) !== undefined) return this;
    return this.rival?.findGiven(name) === undefined ? undefined : this.rival;
  }

  private findGiven(name: string): number | undefined {
    const position = this.positions.get(name);
    if (position !== undefined || this.runs.size === 0 || typeof name !== 'string') return position;
    return this.runs.get(name.slice(0, name.lastIndexOf('[')))?.find(name);
  }

  private findDefault(name: string): number | undefined {
    if (typeof name !== 'string' || !name.startsWith(this.prefix)) return undefined;
    const position = Number.parseInt(name.slice(this.prefix.length), 10);
    return this.items[position]?.name === name ? position : undefined;
  }
}
