import type { CompiledProblem } from '../compile/compile.js';
import type { Column } from '../expression/column.js';
import { sumSquares } from '../expression/reductions.js';
import type { Variable } from '../expression/symbols.js';
import type { ColumnNames, Table } from '../model/table.js';
import { Compilations } from '../solve/compilation.js';
import { FitModel } from './fit-model.js';
import type { Sides } from './formula.js';
import { Fit } from './found.js';
import { readLoss, ROBUST_LOSSES } from './loss.js';
import { solveOptionsOf, type FitOptions } from './options.js';
import { fitRobustly } from './robust.js';

/** The first argument holds the columns too, so that one pattern can name everything. */
export type FitFunction<Name extends string, Data> = (
  parameters: Record<Name, Variable> & Record<ColumnNames<Data>, Column>,
  columns: Record<ColumnNames<Data>, Column>,
) => Sides;

/** Fits the parameters of a formula, such as `'y = a * exp(-t / tau)'`, to data. */
export function fit<Name extends string, Data extends Table>(
  formula: string | FitFunction<NoInfer<Name>, NoInfer<Data>>,
  options: FitOptions<Name, Data>,
): Fit<Name> {
  const solveOptions = solveOptionsOf(options);
  const { name, width } = readLoss(options.loss ?? 'squares');
  const stated = new FitModel(formula, options);
  const isNoiseKnown = options.sigma !== undefined && !options.relativeSigma;
  const { model, weighted } = stated;
  const objective = sumSquares(weighted);
  if (name === 'squares') {
    const result = model.minimize(objective).solve(solveOptions);
    return new Fit(
      stated,
      result,
      model.compile() as CompiledProblem,
      isNoiseKnown ? (): number => 1 : undefined,
    );
  }
  const loss = ROBUST_LOSSES[name];
  const found = fitRobustly(
    stated,
    loss,
    width ?? (isNoiseKnown ? loss.usualWidth : undefined),
    solveOptions,
  );
  const residuals = Float64Array.from(found.result.rows(weighted));
  const written = model.written();
  const squares = new Compilations().of({
    ...written,
    definition: { ...written.definition, objective },
  });
  return new Fit(stated, found.result, squares.problem, (rank) =>
    loss.variance(residuals, found.width, rank),
  );
}
