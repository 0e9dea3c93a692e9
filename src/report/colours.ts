import type { MethodName } from '../methods/registry.js';

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS: Readonly<Record<MethodName, string>> = {
  'fixed-t': '#d55e00',
  joint: '#0072b2',
  phr: '#009e73',
  exact: '#b8559b',
};
export const INK = '#1c2330';
/** Methods often agree, so each later line is thinner and leaves the one below it in sight. */
const THINNING = 1.1;
const THINNEST = 1.6;

/** By name, so that a method looks the same in every figure of every page. */
export function colourOf(method: string): string {
  return Object.hasOwn(COLOURS, method) ? COLOURS[method as MethodName] : INK;
}

export function widthOf(index: number, count: number): number {
  return THINNEST + THINNING * (count - 1 - index);
}
