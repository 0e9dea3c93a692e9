import { external, Model, type Problem } from 'sharpopt';
import { readNlFile } from 'sharpopt/nl';
import { CALLS_PER_INPUT, MOST_ROWS, MOST_VARIABLES, type BoxRun } from '../boxes.js';
import { serve } from './job.js';
import { optimizeWithNlopt, type Hidden } from './nlopt-boxes.js';

/** Both feasibility and the objective are held to this, relative to at least 1. */
const TOLERANCE = 1e-4;

/** The part of fmin in use. It has no type declarations. */
interface Fmin {
  nelderMead(f: (x: number[]) => number, start: number[], options: object): { x: number[] };
}

/** The objective, to be minimised, and then the constraints. */
function outputsOf(problem: Problem, point: ArrayLike<number>): number[] {
  const [x, rows] = [Float64Array.from(point), new Float64Array(problem.constraintCount)];
  problem.constraints(x, rows);
  return [problem.sense * problem.objective(x), ...rows];
}

function withSharpopt({ problem, call, mostCalls }: Hidden, timeLimit: number): number[] {
  const { start, lower, upper, constraintLower, constraintUpper, constraintCount } = problem;
  const model = new Model();
  const x = model.vars('x', start.length, { start, lower, upper });
  const [objective, ...rows] = external(call, x, { outputs: 1 + constraintCount });
  rows.forEach((row, i) => model.between(constraintLower[i], row, constraintUpper[i]));
  return model.minimize(objective).solve({ maxEvaluations: mostCalls, timeLimit }).x;
}

async function withFmin({ problem, call, mostCalls }: Hidden): Promise<number[]> {
  // Its build exports nothing as a module, and sets a global. Its shrink step assigns to an undeclared i.
  Reflect.set(globalThis, 'i', 0);
  await import('fmin' as string);
  const fmin: Fmin = Reflect.get(globalThis, 'fmin');
  return fmin.nelderMead((x) => call(x)[0], [...problem.start], { maxIterations: mostCalls }).x;
}

/** There are none if the problem is too large, or is not solved with exact derivatives. */
async function runsOf(file: string, timeLimit: number): Promise<BoxRun[]> {
  const model = await readNlFile(file);
  const problem = model.compile();
  const { variableCount, constraintCount, lower, upper, constraintLower, constraintUpper } =
    problem;
  if (variableCount > MOST_VARIABLES || constraintCount > MOST_ROWS) return [];
  const exact = model.solve({ timeLimit });
  if (exact.status !== 'optimal') return [];
  const [least, mostCalls] = [
    problem.sense * exact.objective,
    CALLS_PER_INPUT * (variableCount + 1),
  ];

  async function measure(solve: (hidden: Hidden) => number[] | Promise<number[]>): Promise<BoxRun> {
    // A repeated point costs no solver a call.
    const known = new Map<string, number[]>();
    const call = (x: ArrayLike<number>): number[] => {
      const key = Array.from(x).join();
      if (!known.has(key)) known.set(key, outputsOf(problem, x));
      return known.get(key) as number[];
    };
    const [objective, ...rows] = outputsOf(problem, await solve({ problem, call, mostCalls }));
    const isWithin = (excess: number, size: number): boolean =>
      excess <= TOLERANCE * Math.max(1, Math.abs(size));
    const isSolved =
      known.size <= mostCalls &&
      isWithin(objective - least, least) &&
      rows.every((value, i) =>
        isWithin(Math.max(constraintLower[i] - value, value - constraintUpper[i]), value),
      );
    return { isSolved, gradients: known.size / (variableCount + 1) };
  }

  const runs = [
    await measure((hidden) => withSharpopt(hidden, timeLimit)),
    await measure((hidden) => optimizeWithNlopt('LD_SLSQP', hidden, timeLimit)),
    await measure((hidden) => optimizeWithNlopt('LN_COBYLA', hidden, timeLimit)),
  ];
  const isFree = constraintCount === 0 && ![...lower, ...upper].some(Number.isFinite);
  return isFree ? [...runs, await measure(withFmin)] : runs;
}

await serve(async ({ files, timeLimit }: { files: string[]; timeLimit: number }) => {
  const answers: BoxRun[][] = [];
  for (const file of files) answers.push(await runsOf(file, timeLimit));
  return answers;
});
