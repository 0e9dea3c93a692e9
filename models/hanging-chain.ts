// A chain of rigid links hangs between two hooks at one height, and takes the shape of least
// potential energy. It may come to rest on a floor.
import { diff, Model, sum, sumSquares, type Variable } from 'sharpopt';

export interface ChainOptions {
  readonly links: number;
  readonly length: number;
  /** The distance between the hooks. */
  readonly span: number;
  /** The floor's height, which is negative as the hooks are at 0. */
  readonly floor?: number;
}

export interface Chain {
  readonly model: Model;
  /** The joints, from hook to hook. */
  readonly x: Variable[];
  readonly y: Variable[];
}

export function hangingChain({ links, length, span, floor = -Infinity }: ChainOptions): Chain {
  const model = new Model();
  // A start that sags keeps the solver away from shapes with loops or arches.
  const x = model.vars('x', links + 1, { start: (i) => (span * i) / links });
  const y = model.vars('y', links + 1, {
    start: (i) => (length * i * (i - links)) / links ** 2,
    lower: floor,
  });
  // Equal bounds fix the two ends.
  for (const end of [x[0], y[0], y[links]]) end.set({ lower: 0, upper: 0 });
  x[links].set({ lower: span, upper: span });

  const linkLength = length / links;
  const rises = diff(y);
  // Squared lengths are smooth everywhere, which lengths are not.
  const squares = diff(x).map((run, i) => sumSquares([run, rises[i]]));
  model.minimize(sum(y).mul(linkLength)).equalEach(squares, linkLength ** 2, { name: 'link' });
  return { model, x, y };
}

export default (): Model => hangingChain({ links: 40, length: 3, span: 2, floor: -0.8 }).model;
