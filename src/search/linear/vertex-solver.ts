import type { CompiledProblem } from '../../compile/compile.js';
import { NEAR_A_SOLUTION } from '../../local/start/warm-start.js';
import { withIntegersFixed } from '../../model/snapshot.js';
import { clamp } from '../../problem/vectors.js';
import { Row } from '../../simplex/row.js';
import type { Finding } from '../../verdict/proposal.js';
import { Verdict } from '../../verdict/verdict.js';
import { LinearProgram } from '../relaxation/linear-program.js';
import type { LocalSolution } from '../solution.js';
import type { Engine, EngineRun } from './engine.js';
import type { LinearForm } from './linear-form.js';
import type { LinearModel } from './linear-model.js';
import { powerOfTwo } from './reduction.js';

/** A value this near an end or 0, in its column's unit, is there but for rounding. */
const NOISE = 1e-13;

/** Solves a linear model with its integers fixed, and puts the vertex and its multipliers to the verdict. */
export class VertexSolver {
  private readonly verdicts: readonly [own: Verdict, smooth: Verdict];
  private readonly program: LinearProgram;
  /** The model with no integers, and each column and row in its unit. */
  private readonly scaled: LinearModel;
  private readonly rowUnits: Float64Array;

  constructor(private readonly form: LinearForm) {
    const { problem, smooth, model } = form;
    const units = model.units.map((unit, j) => (model.isWhole[j] ? 1 : powerOfTwo(unit)));
    const scale = ({ columns, values, lower, upper }: Row, unit: number): Row => {
      const scaled = values.map((value, e) => (value * units[columns[e]]) / unit);
      return new Row(columns, scaled, lower / unit, upper / unit);
    };
    this.rowUnits = Float64Array.from(model.rows, (row) =>
      powerOfTwo(
        largestTerm(row, (j) => (model.isWhole[j] ? 0 : units[j])) || largestTerm(row, () => 1),
      ),
    );
    this.scaled = {
      units,
      lows: model.lows.map((low, j) => low / units[j]),
      highs: model.highs.map((high, j) => high / units[j]),
      isWhole: new Uint8Array(units.length),
      rows: model.rows.map((row, i) => scale(row, this.rowUnits[i])),
      goal: { ...model.goal, terms: scale(model.goal.terms, 1) },
    };
    this.program = new LinearProgram([...units.keys()], this.scaled);
    this.program.dualBound.isRigorous = false;
    const own = new Verdict(problem);
    this.verdicts = [own, smooth === problem ? own : new Verdict(smooth)];
  }

  /** By the simplex method, with the integers nearest to x. Returns nothing unless there is an optimal basis. */
  *solve(x: ArrayLike<number>): Generator<undefined, LocalSolution | undefined> {
    const { program } = this;
    const { rows, goal, units } = this.fixIntegers(x);
    yield* program.minimize(rows, goal, Infinity);
    if (!program.isOptimal) return undefined;
    program.scaled.simplex.refresh();
    const values = new Float64Array(units.length);
    program.scaled.readValues(values);
    const found = program.scaled.multipliers();
    const ofRow = new Map(program.scaled.rows.map((row, i) => [row, found[i]]));
    yield;
    return this.judgeScaled(
      values,
      rows.map((row) => ofRow.get(row) ?? 0),
    );
  }

  /** The same by an engine. */
  solveBy(engine: Engine, run: EngineRun, x: ArrayLike<number>): LocalSolution | undefined {
    const outcome = engine.solve(this.fixIntegers(x), run);
    return outcome.x && this.judgeScaled(outcome.x, outcome.multipliers);
  }

  /** The multipliers are those of the minimised goal, above 0 at an upper limit. */
  judge(values: ArrayLike<number>, multipliers: ArrayLike<number> = []): LocalSolution {
    const { problem, smooth, model } = this.form;
    const { variableCount: n, constraintCount: m, sense } = smooth;
    const x = smooth.start.map((_, j) => this.admitted(values[j] ?? 0, j));
    const sizes = model.units.map((unit, j) => Math.max(unit, Math.abs(values[j] ?? 0)));
    const factorOf = (row: Row): number => 1 / (largestTerm(row, (j) => sizes[j]) || 1);
    const proposal = {
      stop: 'converged' as const,
      x,
      multipliers: Array.from({ length: m }, (_, i) => sense * (multipliers[i] ?? 0) + 0),
      units: {
        variables: sizes.slice(0, n),
        rows: Float64Array.from(model.rows.slice(0, m), factorOf),
        objective: factorOf(model.goal.terms),
      },
    };
    const [own, ofSmooth] = this.verdicts;
    let found = this.holdingIntegers(smooth, x, () => ofSmooth.decide(proposal));
    if (smooth !== problem) found = this.holdingIntegers(problem, x, () => own.confirm(found));
    return { ...found, state: NEAR_A_SOLUTION };
  }

  private holdingIntegers(problem: CompiledProblem, x: Float64Array, work: () => Finding): Finding {
    const { snapshot } = problem;
    const { integers } = this.form.problem.snapshot;
    if (integers.length === 0) return work();
    problem.load({ ...withIntegersFixed({ ...snapshot, integers }, x), integers: [] });
    const found = work();
    problem.load(snapshot);
    return found;
  }

  private fixIntegers(x: ArrayLike<number>): LinearModel {
    const { scaled } = this;
    for (const j of this.form.problem.snapshot.integers)
      scaled.lows[j] = scaled.highs[j] = this.admitted(x[j], j);
    return scaled;
  }

  /** Within its bounds, and whole if it has to be. Adding 0 turns −0 into 0. */
  private admitted(value: number, j: number): number {
    const { lows, highs, isWhole } = this.form.model;
    return clamp(isWhole[j] ? Math.round(value) : value, lows[j], highs[j]) + 0;
  }

  private judgeScaled(values: Float64Array, multipliers: ArrayLike<number> = []): LocalSolution {
    const { lows, highs, units } = this.scaled;
    const x = values.map(
      (value, j) =>
        units[j] * ([lows[j], highs[j], 0].find((end) => Math.abs(value - end) < NOISE) ?? value),
    );
    return this.judge(
      x,
      this.rowUnits.map((unit, i) => (multipliers[i] ?? 0) / unit),
    );
  }
}

function largestTerm({ columns, values }: Row, sizeOf: (column: number) => number): number {
  return columns.reduce((most, j, e) => Math.max(most, Math.abs(values[e]) * sizeOf(j)), 0);
}
