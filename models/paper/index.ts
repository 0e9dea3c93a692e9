import { Model, type Variable } from 'sharpopt';
import { appendix } from './appendix.js';
import { hockSchittkowski } from './hock-schittkowski.js';
import type { Statement } from './statement.js';

export { paperCitation, publishedResults } from './published.js';
export type { PublishedResult, PublishedSolver } from './published.js';

export interface PaperProblem extends Pick<Statement, 'id' | 'name' | 'optimum'> {
  /** A new model. `halfWidth` keeps every variable in [−halfWidth, halfWidth]. */
  build(halfWidth?: number): Model;
}

/** The paper's 35 problems, in the order of its tables. */
export const paperProblems: readonly PaperProblem[] = [...hockSchittkowski, ...appendix].map(
  ({ id, name, optimum, start, write }: Statement): PaperProblem => ({
    id,
    name,
    optimum,
    build(halfWidth: number = Infinity): Model {
      const model = new Model();
      const x = start.map((value: number, index: number): Variable =>
        model.var(`x${index + 1}`, { start: value, lower: -halfWidth, upper: halfWidth }),
      );
      return write(model, x);
    },
  }),
);
