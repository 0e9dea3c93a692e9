import { evaluateExpressions } from '../compile/evaluate.js';
import { Constant, type Expression } from '../expression/expression.js';
import { findBlackBox } from '../expression/external.js';
import { rootsOf, withRoots } from '../model/definition.js';
import type { Snapshot } from '../model/snapshot.js';
import type { Calls } from './calls.js';
import { together } from './inquiry.js';
import { localModelsAt, measure } from './measure.js';
import { Sites } from './sites.js';

/** What a result keeps of its black boxes. */
export class SolvedBoxes {
  constructor(
    readonly calls: Calls,
    /** The model with each box replaced by its last local model, which serves up to first derivatives. */
    readonly expanded: Snapshot,
    readonly cause: unknown,
  ) {}
}

/** `evaluateExpressions` for roots that may hold black boxes. */
export function evaluateWithBoxes(
  roots: readonly Expression[],
  x: Float64Array,
  snapshot: Snapshot,
  calls: Calls,
): Float64Array {
  if (!findBlackBox(() => roots)) return evaluateExpressions(roots, x, snapshot.parameters);
  return calls.answerNow(new Sites(roots, snapshot).visit(x, snapshot.parameters)).roots;
}

/** The roots with each black box replaced by its Taylor polynomial at x, in variables and parameters alike. */
export function expandAt(
  roots: readonly Expression[],
  x: Float64Array,
  snapshot: Snapshot,
  calls: Calls,
  order: 1 | 2,
): Expression[] {
  if (!findBlackBox(() => roots)) return [...roots];
  const sites = new Sites(roots, snapshot, true);
  const visit = calls.answerNow(sites.visit(x, snapshot.parameters));
  const models = localModelsAt(sites, snapshot, visit);
  calls.answerNow(together(models.map((model) => measure(model, order))));
  const coefficients = models.map((model) => model.coefficients());
  return sites.expand((s, place) => new Constant(coefficients[s][place])).roots;
}

/** The same for a whole model. */
export function expandModelAt(
  snapshot: Snapshot,
  x: Float64Array,
  calls: Calls,
  order: 1 | 2,
): Snapshot {
  const roots = expandAt(rootsOf(snapshot.definition), x, snapshot, calls, order);
  return { ...snapshot, definition: withRoots(snapshot.definition, roots) };
}
