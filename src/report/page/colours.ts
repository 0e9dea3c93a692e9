/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS: readonly string[] = ['#d55e00', '#0072b2', '#009e73', '#cc79a7', '#e69f00'];
/** Methods often agree, so each later line is thinner and leaves the one below it in sight. */
const THINNING = 0.7;
const THINNEST = 1.5;

export function colourOf(index: number): string {
  return COLOURS[index % COLOURS.length];
}

export function widthOf(index: number, count: number): number {
  return THINNEST + THINNING * (count - 1 - index);
}
