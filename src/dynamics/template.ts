import { Column } from '../expression/column.js';
import type { Expression } from '../expression/expression.js';
import { formOf } from '../expression/formula/forms.js';
import { Instance, type Form } from '../expression/instance.js';
import { rebuild } from '../expression/substitute.js';
import { Parameter, Variable } from '../expression/symbols.js';
import { topologicalOrder } from '../expression/traverse.js';
import { Op } from '../operators/operators.js';

export type Leaf = Variable | Parameter | Column;

const templates: WeakMap<Expression, Template> = new WeakMap();

/** An expression that is filled in at many points of a mesh. */
export class Template {
  readonly leaves: readonly Leaf[];
  private readonly inner: readonly Expression[];
  /** Null if it has none. */
  private form: Form | null | undefined;

  private constructor(private readonly root: Expression) {
    const nodes = topologicalOrder([root]);
    this.leaves = nodes.filter(
      (node) => node instanceof Variable || node instanceof Parameter || node instanceof Column,
    );
    this.inner = nodes.filter(({ op }) => op > Op.Parameter);
  }

  static of(root: Expression): Template {
    if (!templates.has(root)) templates.set(root, new Template(root));
    return templates.get(root) as Template;
  }

  /** A copy with other leaves. `imageOf` may fill in other templates. */
  copy(imageOf: (leaf: Leaf) => Expression): Expression {
    return this.build(this.leaves.map(imageOf));
  }

  /** The same as one node, where that pays. The formula is then stored and differentiated once for all its uses. */
  fill(imageOf: (leaf: Leaf) => Expression): Expression {
    if (this.form === undefined) {
      const isPlain = this.inner.every(({ op }) => op !== Op.Total);
      // The root of a form has to be an operator of two operands.
      this.form = isPlain ? formOf(this.leaves, (terms) => this.build(terms).mul(1)) : null;
    }
    return this.form ? new Instance(this.form, this.leaves.map(imageOf)) : this.copy(imageOf);
  }

  private build(terms: readonly Expression[]): Expression {
    const images = new Map<Expression, Expression>(this.leaves.map((leaf, k) => [leaf, terms[k]]));
    const imageOf = (node: Expression): Expression => images.get(node) ?? node;
    for (const node of this.inner) images.set(node, rebuild(node, imageOf));
    return imageOf(this.root);
  }
}
