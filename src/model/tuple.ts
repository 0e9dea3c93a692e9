/** A tuple where the count is a literal of up to 100, and otherwise an array. */
export type Tuple<Item, Count extends number, Built extends Item[] = []> = number extends Count
  ? Item[]
  : Count extends Built['length']
    ? Built
    : Built['length'] extends 100
      ? Item[]
      : Tuple<Item, Count, [...Built, Item]>;
