// In `for (let i = 0; i < n; i++)`, one check on entry does for every `a[i]`.
import ts from 'typescript';

const { SyntaxKind: Kind } = ts;

export class Counter {
  /** The paths of the arrays that are checked on entry. */
  covered = new Set();

  constructor(loop, scope, symbol, limit) {
    Object.assign(this, { loop, scope, symbol, limit });
  }

  /** Absent unless the loop has that form. */
  static of(loop, scope) {
    const { initializer, condition, incrementor } = loop;
    const [first, ...others] = initializer?.declarations ?? [];
    if (!first?.initializer || others.length > 0 || !/^\d+$/.test(first.initializer.getText()))
      return undefined;
    const name = first.name.getText();
    const isCounted =
      condition?.operatorToken?.kind === Kind.LessThanToken &&
      condition.left.getText() === name &&
      /^[\w.]+$/.test(condition.right.getText()) &&
      incrementor?.getText() === `${name}++`;
    if (!isCounted || condition.right.getText() === name) return undefined;
    const { right } = condition;
    const limit = ts.isNumericLiteral(right) ? right.text : scope.pathOf(right);
    return new Counter(loop, scope, scope.symbolOf(first.name), limit);
  }

  /** An array that is only used under a condition may be short on purpose, and keeps its checks. */
  covers(path, index) {
    if (!ts.isIdentifier(index) || this.scope.symbolOf(index) !== this.symbol) return false;
    if (!this.covered.has(path) && !this.#isConditional(index)) {
      this.covered.add(path);
      this.scope.guards.add(`${this.limit} <= ${path}.length`);
    }
    return this.covered.has(path);
  }

  /** Whether the translated loop leaves its counter and its limit alone. */
  holdsIn({ parameters }) {
    return this.scope.bindings.get(this.symbol).writes === 1 && !parameters.get(this.limit)?.writes;
  }

  #isConditional(node) {
    const { parent } = node;
    if (parent === this.loop) return false;
    const isChosen =
      (ts.isIfStatement(parent) && node !== parent.expression) ||
      (ts.isConditionalExpression(parent) && node !== parent.condition) ||
      (node === parent.right && ['&&', '||'].includes(parent.operatorToken.getText())) ||
      ts.isCaseBlock(parent);
    return isChosen || this.#isConditional(parent);
  }
}
