/** A cache that forgets whatever was least recently used. */
export class RecentlyUsed<Value> {
  private readonly values: Map<string, Value> = new Map();

  constructor(private readonly limit: number) {}

  get(key: string, make: () => Value): Value {
    const { values } = this;
    const value = values.get(key) ?? make();
    // A map keeps the order of insertion, so its first key is the least recently used.
    values.delete(key);
    values.set(key, value);
    if (values.size > this.limit) values.delete(values.keys().next().value as string);
    return value;
  }

  clear(): void {
    this.values.clear();
  }
}
