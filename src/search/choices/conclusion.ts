import type { StartingPoint } from '../../local/local-solve.js';
import { NEAR_A_SOLUTION } from '../../local/start/warm-start.js';
import { clamp } from '../../problem/vectors.js';
import { decideTree } from '../../verdict/branch-and-bound.js';
import type { Finding } from '../../verdict/proposal.js';
import { Verdict } from '../../verdict/verdict.js';
import { LIBRARY_VOCABULARY } from '../../vocabulary.js';
import type { SearchSolution } from '../solution.js';
import type { ChoiceTree } from './choice-tree.js';
import type { ChoiceContext } from './context.js';
import type { ChoiceHistory } from './history.js';
import type { Piece } from './pieces.js';

/** Hands the best point and the tree's bound to the verdict. */
export function concludeTree(
  context: ChoiceContext,
  history: ChoiceHistory,
  { bounder, tree, bound, limit }: ChoiceTree,
  start: StartingPoint,
): SearchSolution {
  const { problem, pieces, journal } = context;
  const { isRigorous, largestGap, first, last } = bounder;
  const best = pieces.best?.finding ?? nearestMiss(context, first ?? start);
  const isUndefined =
    !pieces.best && !limit && bound < Infinity && last?.status === 'evaluation-error';
  const decided = decideTree(
    problem,
    {
      best,
      bound: bound - largestGap,
      allowance: pieces.allowance + largestGap,
      isRigorous: isRigorous && first !== undefined,
      hasIntegers: problem.snapshot.integers.length > 0,
      hasChoices: true,
      limit,
      boxLimit: tree.limitReached === 'bytes' ? 'memory' : tree.limitReached && tree.examined,
    },
    () => bounder.shape,
    journal.settings.vocabulary ?? LIBRARY_VOCABULARY,
  );
  // Only the solve that failed knows which operation is undefined, or which of its own limits it reached.
  const isLastWord =
    isUndefined ||
    (decided.status === 'iteration-limit' && last === first && last?.status === decided.status);
  const { status, message } = isLastWord && last ? last : decided;
  const { engine } = journal.settings;
  const credit =
    engine && decided.isGlobal
      ? ` That rests on ${engine.name}, whose bounds are not a certificate.`
      : '';
  history.record(best, bound);
  return {
    ...solutionOf(context, pieces.best, best),
    ...decided,
    status,
    message: message + credit,
  };
}

/** The way back from a piece, or from a point that is in none. */
export function solutionOf(
  { problem, model, comparisons, pieces, journal }: ChoiceContext,
  piece: Piece | undefined,
  finding: Finding,
): SearchSolution {
  const point =
    piece && finding.status !== 'unbounded' ? piece.solution.x : model.forward(finding.x);
  const holding = comparisons.holdingAt(point, piece?.selection);
  const chosen = new Map<number, number[]>();
  const [multipliers, boundMultipliers] = [
    finding.multipliers.slice(),
    finding.boundMultipliers.slice(),
  ];
  const integers = new Set(model.snapshot.integers);
  model.disjunctions.forEach(({ constraint, alternatives }, d) => {
    if (constraint === undefined) return;
    // The ways in which the condition of an implication can fail come before its consequence.
    const isImplication = problem.definition.constraints[constraint].choice?.kind === 'implies';
    const isInForce = holding[d].every((k) => k === alternatives.length - 1);
    chosen.set(constraint, !isImplication ? holding[d] : isInForce ? [0] : []);
    if (!piece) return;
    for (const { isBound, index, lower, upper } of alternatives[piece.selection[d]]) {
      if (!isBound) {
        multipliers[constraint] += piece.solution.multipliers[index];
        continue;
      }
      // A comparison that became a variable's bound takes that bound's multiplier.
      const [limit, held, own] =
        problem.sense * boundMultipliers[index] > 0
          ? [upper, piece.snapshot.upper, model.snapshot.upper]
          : [lower, piece.snapshot.lower, model.snapshot.lower];
      if (integers.has(index) || limit !== held[index] || limit === own[index]) continue;
      multipliers[constraint] += boundMultipliers[index];
      boundMultipliers[index] = 0;
    }
  });
  return {
    ...finding,
    multipliers,
    boundMultipliers,
    state: { ...NEAR_A_SOLUTION, isSound: piece !== undefined },
    chosen,
    optima:
      journal.settings.starts === undefined ? undefined : pieces.optima.bestFirst(problem.sense),
    piece: piece && { ...piece.solution, snapshot: piece.snapshot },
  };
}

/** Where no piece is feasible: a point at which every variable has a value that it may take, and what it violates. */
function nearestMiss({ problem }: ChoiceContext, from: StartingPoint): Finding {
  const { snapshot, variableCount, constraintCount, lower, upper } = problem;
  const x = Array.from(lower, (_, j) => clamp(from.x[j], lower[j], upper[j]));
  for (const j of snapshot.integers) x[j] = Math.round(x[j]) + 0;
  for (const [j, ranges] of snapshot.allowed ?? []) {
    const candidates = ranges.map(([least, most]) => clamp(x[j], least, most));
    x[j] = candidates.reduce((best, each) =>
      Math.abs(each - x[j]) < Math.abs(best - x[j]) ? each : best,
    );
  }
  const ones = (count: number): Float64Array => new Float64Array(count).fill(1);
  const units = { variables: ones(variableCount), rows: ones(constraintCount), objective: 1 };
  const multipliers = new Float64Array(constraintCount);
  const found = new Verdict(problem, snapshot.integers).decide({
    stop: 'stalled',
    x,
    multipliers,
    units,
  });
  return { ...found, isFeasible: false };
}
