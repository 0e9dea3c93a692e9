import { compile } from '../compile/compile.js';
import { evaluateExpressions, evaluateRows } from '../compile/evaluate.js';
import { Constant, type Expression, type Sum } from '../expression/expression.js';
import { findBlackBox } from '../expression/external.js';
import { writeOut } from '../expression/rows.js';
import type { Variable } from '../expression/symbols.js';
import type { Total } from '../expression/total.js';
import { rootsOf, withRoots } from '../model/definition.js';
import { withoutOffRows, withRows, type Snapshot } from '../model/snapshot.js';
import { Evaluation } from '../problem/evaluation.js';
import { join } from '../problem/vectors.js';
import { Calls } from './calls.js';
import { together } from './inquiry.js';
import { localModelsAt, measure } from './measure.js';
import { Sites } from './sites.js';

/** Reads expressions that may hold black boxes at one point, outside a solve. It calls only what `calls` does not know. */
export class BoxReader {
  private readonly x: Float64Array;

  constructor(
    private readonly snapshot: Snapshot,
    x: ArrayLike<number>,
    private readonly calls: Calls = new Calls(),
  ) {
    this.x = Float64Array.from(x);
  }

  values(roots: readonly Expression[]): Float64Array {
    const { snapshot, x } = this;
    if (!findBlackBox(() => roots)) return evaluateExpressions(roots, x, snapshot.parameters);
    return this.calls.answerNow(new Sites(roots, snapshot).visit(x, snapshot.parameters)).roots;
  }

  /** As `evaluateRows`. For slopes, the total's terms have to be variables. */
  rows(total: Total, order: 0 | 1 = 0): Float64Array {
    const { snapshot, x } = this;
    if (!findBlackBox(() => [total.formula.body]))
      return evaluateRows(total, x, snapshot.parameters, order);
    const { terms: rows } = writeOut(total) as Sum;
    if (order === 0) return this.values(rows);
    const at = new Evaluation(compile(withRows(snapshot, this.expand(rows, 1))), x);
    at.compute();
    return total.terms.reduce((all, term) => {
      const slopes = new Float64Array(rows.length);
      at.jacobian.multiply(new Float64Array(x.length).with((term as Variable).index, 1), slopes);
      return join(all, slopes);
    }, at.constraints);
  }

  /** The roots with each black box replaced by its Taylor polynomial, in variables and parameters alike. */
  expand(roots: readonly Expression[], order: 1 | 2): Expression[] {
    const { snapshot, x, calls } = this;
    if (!findBlackBox(() => roots)) return [...roots];
    const sites = new Sites(roots, snapshot, true);
    const visit = calls.answerNow(sites.visit(x, snapshot.parameters));
    const models = localModelsAt(sites, snapshot, visit);
    calls.answerNow(together(models.map((model) => measure(model, order))));
    const coefficients = models.map((model) => model.coefficients());
    return sites.expand((s, place) => new Constant(coefficients[s][place])).roots;
  }

  /** The same for the whole model. */
  expandModel(order: 1 | 2): Snapshot {
    const { definition, ...numbers } = withoutOffRows(this.snapshot);
    return {
      ...numbers,
      definition: withRoots(definition, this.expand(rootsOf(definition), order)),
    };
  }
}
