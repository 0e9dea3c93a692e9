import type { CompiledProblem } from '../../compile/compile.js';
import type { Expression } from '../../expression/expression.js';
import { Interpolation } from '../../expression/interpolate.js';
import { topologicalOrder } from '../../expression/traverse.js';
import type { Choice } from '../../model/definition.js';
import { Op } from '../../operators/operators.js';
import { exactCorners } from '../kinks/exact-corners.js';

/** The tables of straight pieces whose segment has to be chosen. An epigraph stands for the others, as for a convex tariff. */
export function nonconvexTables(problem: CompiledProblem): Set<Expression> {
  // Beside a black box every claim is local, so a table's corners are kinks like any.
  if (problem.noise) return new Set();
  const { definition, snapshot } = problem;
  const off = new Set(snapshot.off);
  const roots = definition.constraints.flatMap(({ body, choice }, i) =>
    off.has(i) ? [] : choice ? bodiesOf(choice) : [body],
  );
  const tables = topologicalOrder(definition.objective ? [...roots, definition.objective] : roots)
    .filter((node) => node instanceof Interpolation)
    .filter(
      ({ points, sampleSymbol }) => points.curve === 'linear' && sampleSymbol?.op === Op.Variable,
    );
  if (tables.length === 0) return new Set();
  const exact = new Set(exactCorners(problem).map((node) => problem.graph.expressionOf(node)));
  return new Set(
    tables.filter(({ terms }) => !terms.slice(1).every((corner) => exact.has(corner))),
  );
}

function bodiesOf(choice: Choice): Expression[] {
  if (choice.kind === 'set') return [];
  if (choice.kind === 'complements') return [choice.body, choice.partner.body];
  return (choice.kind === 'either' ? choice.alternatives.flat() : choice.consequences).map(
    ({ body }) => body,
  );
}
