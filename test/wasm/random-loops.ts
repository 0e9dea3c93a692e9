/** The length of each array that a random loop is given. */
export const LENGTH = 8;

export const EDGES = [
  0,
  -0,
  1,
  -1,
  0.5,
  3,
  1e-20,
  2 ** 31 - 1,
  -(2 ** 31),
  2 ** 32,
  2 ** 53,
  1e300,
  Infinity,
  -Infinity,
  NaN,
];

export const HELPERS = `
function pick(x: number, y: number): number { if (x > y) return x - y; return y; }
function add(to: Float64Array, at: number, x: number): void { to[at] += x; }
class Tally { total = 0; add(x: number): number { return (this.total += x); } }`;

/**
 * A function with one marked loop. The entries of `small` are valid indices, and it is never written. A
 * `wildness` above 0 is the share of reads whose index may be invalid, as that of any write may be.
 */
export function randomLoop(name: string, random: () => number, wildness: number) {
  const one = (...choices) => choices[Math.floor(random() * choices.length)];
  const any = (...makers) => one(...makers)();
  const literal = (value) => `(${Object.is(value, -0) ? '-0' : value})`;
  const safeIndex = () => one('i', 'small[i]', `(p & ${LENGTH - 1})`, `${LENGTH - 1} + i * -1`);
  const index = (depth = 2) =>
    depth === 0
      ? one('i', 'p', 'q', '1', 'small[i]', 'large[i]', 'a.length', 'i * small[i]')
      : any(
          safeIndex,
          () => index(0),
          () => `(${index(depth - 1)} ${one('+', '-')} ${index(depth - 1)})`,
          () => `Math.${one('min', 'max')}(${index(depth - 1)}, ${index(depth - 1)})`,
          () => one('p++', '--q', 'i / 2', 'Math.floor(x)', 'a[i]'),
        );
  const readIndex = () => (random() < wildness ? index() : safeIndex());
  const array = () => one('a', 'b', 'large', 'bytes', 'signs');
  const number = (depth = 3) => {
    const part = () => number(depth - 1);
    if (depth === 0)
      return any(
        () => one('x', 'y', 'k', 'i', 'p', 'q', 'tally.total'),
        () => literal(one(...EDGES)),
        () => `${array()}[${readIndex()}]`,
      );
    return any(
      () => number(0),
      () => `(${part()} ${one('+', '-')} ${part()})`,
      () => `(${part()} ${one('*', '/', '&', '|', '>>', '<<', '||', '&&')} ${part()})`,
      () => `(${condition(depth - 1)} ? ${part()} : ${part()})`,
      () => `Math.${one('abs', 'sqrt', 'floor', 'exp', 'log')}(${part()})`,
      () => `${one('Math.min', 'Math.max', 'pick')}(${part()}, ${part()})`,
      () => one(`(-${part()})`, `((${part()}) ** 2)`, `tally.add(${part()})`),
      () => one('(k++)', '(x--)', '(++y)', `(${array()}[${readIndex()}]++)`, 'Number(flag)'),
    );
  };
  const condition = (depth = 2) =>
    any(
      () => `${number(depth)} ${one('<', '<=', '>', '>=', '===', '!==')} ${number(depth)}`,
      () => one('flag', `!${number(depth)}`, `Number.isFinite(${number(depth)})`),
      () => `Object.is(${number(depth)}, ${number(depth)})`,
      () =>
        depth > 0
          ? `(${condition(depth - 1)} ${one('&&', '||')} ${condition(depth - 1)})`
          : '!flag',
    );
  const statement = (depth) =>
    any(
      () => `${array()}[${index()}] = ${number()};`,
      () => `${array()}[${readIndex()}] ${one('+=', '-=', '*=', '/=', '|=')} ${number(2)};`,
      () => `${one('x', 'y', 'k')} ${one('=', '+=', '-=', '*=')} ${number()};`,
      () =>
        one(
          `${one('p', 'q')} = ${index()};`,
          `flag = ${condition()};`,
          `add(b, ${readIndex()}, ${number(1)});`,
        ),
      () => (depth > 0 ? compound(() => block(depth - 1)) : `k += large[i];`),
    );
  const compound = (inner) =>
    any(
      () => `if (${condition()}) { ${inner()} } else { ${inner()} }`,
      () => `if (${condition()}) ${one('continue', 'break', `return ${number(1)}`)};`,
      () => `for (let e = small[i]; e < ${LENGTH}; e++) { y += a[e]; ${inner()} }`,
      () =>
        `switch (${number(1)}) { case 0: ${inner()} case 1: ${inner()} break; default: ${inner()} }`,
    );
  const block = (depth) => `${statement(depth)} ${statement(depth)}`;
  return `
  export function ${name}(a: Float64Array, b: Float64Array, small: Int32Array, large: Int32Array,
      bytes: Uint8Array, signs: Int8Array, x: number, y: number, p: number, flag: boolean) {
    const tally = new Tally();
    // @wasm
    for (let i = 0; i < ${LENGTH}; i++) { let k = large[i], q = small[i]; ${block(2)} ${block(1)} y += k + q; }
    return [x, y, p, flag, tally.total];
  }`;
}
