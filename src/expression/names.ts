import { ModelError } from '../errors.js';
import { quote, wrongValue } from './checks.js';

/** Variables, parameters and constraints without a name are _x0, _p0 and _c0 by position. */
export type Prefix = '_x' | '_p' | '_c';

export interface Named {
  readonly name: string;
}

/** The user's name, or else the list that makes a default one when it is asked for. */
export type Label = string | Names;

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

/**
 * The names of one list. Only the user's are stored, as a default name holds its own position.
 * A default name gives way to a user who wants it, by gaining an underscore.
 */
export class Names {
  private readonly positions: Map<string, number> = new Map();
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
    const position = this.positions.get(name) ?? this.findDefault(name);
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

  private holderOf(name: string): Names | undefined {
    if (this.positions.has(name)) return this;
    return this.rival?.positions.has(name) ? this.rival : undefined;
  }

  private findDefault(name: string): number | undefined {
    if (typeof name !== 'string' || !name.startsWith(this.prefix)) return undefined;
    const position = Number.parseInt(name.slice(this.prefix.length), 10);
    return this.items[position]?.name === name ? position : undefined;
  }
}
