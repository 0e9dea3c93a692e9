import { wrongValue } from '../expression/checks.js';
import { Column } from '../expression/column.js';
import { Family } from '../expression/family.js';
import { checkOwner } from '../expression/ownership.js';
import { checkParameter, Parameter } from '../expression/symbols.js';

/** Values in the shape of the targets. One number serves for all that lies below it. */
export type NewValues<Targets> = Targets extends Column
  ? ArrayLike<number>
  : Targets extends Parameter
    ? number
    : Targets extends readonly (infer Item)[]
      ? number | ArrayLike<NewValues<Item>>
      : number | { readonly [Key in keyof Targets]?: NewValues<Targets[Key]> };

/** Checks every value before it sets any. */
export function setAll(owner: object, targets: unknown, values: unknown): void {
  const family = new Family('set', targets);
  const changes = family.match(values, true).map((value, position) => {
    const target = family.items[position];
    if (!(target instanceof Parameter || target instanceof Column)) {
      throw wrongValue('The first argument of set', 'made of parameters or columns', target);
    }
    checkOwner(target, owner, () => 'the call of set');
    if (target instanceof Column) {
      const cells = target.check(value);
      return (): unknown => (target.cells = cells);
    }
    checkParameter(target.name, value as number);
    return (): unknown => target.set(value as number);
  });
  changes.forEach((change) => change());
}
