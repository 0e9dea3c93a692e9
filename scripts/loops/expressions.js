// Expressions of numbers and booleans, with JavaScript's results to the last bit.
import ts from 'typescript';
import { calculate } from './arithmetic.js';
import { refuse } from './references.js';
import {
  constant,
  ELEMENTS,
  FLOAT,
  INT,
  isTrue,
  read,
  stopUnless,
  truncate,
  WHOLE,
  widen,
} from './values.js';

const { SyntaxKind: Kind } = ts;

const NUMBERS = {
  Infinity,
  NaN,
  'Number.EPSILON': Number.EPSILON,
  'Math.SQRT2': Math.SQRT2,
  'Math.SQRT1_2': Math.SQRT1_2,
  'Math.LOG2E': Math.LOG2E,
  'Math.LN2': Math.LN2,
};
const ASSIGNMENTS = ['=', '+=', '-=', '*=', '/=', '|='];
/** The operators through which the operands flow into an index. */
const INDEXING = ['+', '-', '*'];
const INSTRUCTIONS = ['abs', 'sqrt', 'floor'];
const EXTREMES = { 'Math.min': '<', 'Math.max': '>' };
const IMPORTS = ['exp', 'log'];

/** Each method gives `{ code, type }`. `isIndex` says that the value flows into an index. */
export class Expressions {
  constructor(target, scope, callFunction) {
    Object.assign(this, { target, scope, callFunction });
  }

  test(node) {
    if (ts.isParenthesizedExpression(node)) return this.test(node.expression);
    const operator = ts.isBinaryExpression(node) ? node.operatorToken.getText() : undefined;
    if (operator !== '&&' && operator !== '||') return isTrue(this.value(node));
    const [left, right] = [this.test(node.left), this.test(node.right)];
    const branches = operator === '&&' ? [right, '(i32.const 0)'] : ['(i32.const 1)', right];
    return `(if (result i32) ${left} (then ${branches[0]}) (else ${branches[1]}))`;
  }

  value(node, isIndex = false) {
    switch (node.kind) {
      case Kind.NumericLiteral:
        return constant(Number(node.text));
      case Kind.TrueKeyword:
      case Kind.FalseKeyword:
        return { code: `(i32.const ${Number(node.kind === Kind.TrueKeyword)})`, type: INT };
      case Kind.ParenthesizedExpression:
      case Kind.AsExpression:
        return this.value(node.expression, isIndex);
      case Kind.Identifier:
      case Kind.PropertyAccessExpression:
        return this.named(node, isIndex);
      case Kind.ElementAccessExpression: {
        const element = this.element(node);
        return load(element, element.start);
      }
      case Kind.PrefixUnaryExpression:
      case Kind.PostfixUnaryExpression:
        return this.unary(node, isIndex);
      case Kind.BinaryExpression:
        return this.binary(node, isIndex);
      case Kind.ConditionalExpression:
        return choose(
          node,
          this.test(node.condition),
          this.value(node.whenTrue, isIndex),
          this.value(node.whenFalse, isIndex),
        );
      case Kind.CallExpression:
        return this.call(node, isIndex);
      default:
        return refuse(node, 'is not supported');
    }
  }

  /** Gives the variable the value of the node. */
  initialise(variable, node) {
    return `(local.set ${variable.name} ${this.valueFor(variable, node)})`;
  }

  valueFor(variable, node) {
    return this.target.fit(variable, this.value(node, this.target.indices.has(variable.name)));
  }

  named(node, isIndex) {
    const known = this.known(node);
    if (known === undefined) return read(this.variable(node, isIndex));
    if (typeof known === 'number') return constant(known);
    if (!this.isConstant(known)) refuse(node, 'is not computed from constants alone');
    return this.value(known, isIndex);
  }

  known(node) {
    const name = node.getText();
    return Object.hasOwn(NUMBERS, name) ? NUMBERS[name] : this.scope.constantOf(node);
  }

  /** A module's constant is computed anew in the loop, so it must not depend on anything that changes. */
  isConstant(node) {
    if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node))
      return this.known(node) !== undefined;
    if (ts.isCallExpression(node))
      return isBuiltIn(node) && node.arguments.every((operand) => this.isConstant(operand));
    if (ts.isElementAccessExpression(node)) return false;
    return !ts.forEachChild(node, (part) => !this.isConstant(part));
  }

  variable(node, isIndex) {
    const { scope, target } = this;
    if (!scope.isScalar(node)) refuse(node, 'is neither a number nor a boolean');
    if (node.name?.text === 'length' && scope.typeName(node.expression) in ELEMENTS)
      return target.lengthOf(scope.pathOf(node.expression));
    const own = ts.isIdentifier(node) ? scope.bindings.get(scope.symbolOf(node)) : undefined;
    const variable = own ?? target.scalar(scope.pathOf(node), scope.isBoolean(node));
    if (isIndex) target.indices.add(variable.name);
    return variable;
  }

  /** Its `isInside` and `address` hold once `start` has worked out the index. */
  element({ expression, argumentExpression }) {
    const { scope, target } = this;
    const kind = ELEMENTS[scope.typeName(expression)] ?? refuse(expression, 'is no typed array');
    const path = scope.pathOf(expression);
    const array = target.array(path);
    const { code, type } = this.value(argumentExpression, true);
    if (type === INT) refuse(argumentExpression, 'is no number');
    const index = target.keep({
      code: type === FLOAT ? `(call $index ${code})` : code,
      type: WHOLE,
    });
    return {
      ...kind,
      array,
      start: `(drop ${index.code})`,
      isInside: target.counter?.covers(path, argumentExpression)
        ? '(i32.const 1)'
        : `(i64.lt_u ${index.again.code} ${read(target.lengthOf(path)).code})`,
      address: `(i32.add ${read(array).code} (i32.shl (i32.wrap_i64 ${index.again.code}) (i32.const ${kind.shift})))`,
    };
  }

  unary(node, isIndex) {
    const { operator, operand } = node;
    if (operator === Kind.ExclamationToken)
      return { code: `(i32.eqz ${this.test(operand)})`, type: INT };
    if (operator === Kind.MinusToken) {
      if (ts.isNumericLiteral(operand)) return constant(-Number(operand.text));
      return { code: `(f64.neg ${widen(this.value(operand), FLOAT)})`, type: FLOAT };
    }
    if (operator !== Kind.PlusPlusToken && operator !== Kind.MinusMinusToken)
      refuse(node, 'is not supported');
    const step = operator === Kind.PlusPlusToken ? 1 : -1;
    if (ts.isPrefixUnaryExpression(node))
      return this.assign(operand, isIndex, (old) => calculate('+', old(), constant(step)));
    let before;
    const { code } = this.assign(operand, isIndex, (old) =>
      calculate('+', (before = this.target.keep(old())), constant(step)),
    );
    return after(`(drop ${code})`, before.again);
  }

  binary(node, isIndex) {
    const { left, right } = node;
    const operator = node.operatorToken.getText();
    if (ASSIGNMENTS.includes(operator)) {
      return this.assign(left, isIndex, (old, setsIndex) => {
        const value = this.value(right, setsIndex && operator !== '/=');
        return operator === '=' ? value : calculate(operator[0], old(), value, setsIndex);
      });
    }
    if (operator === '&&' || operator === '||') {
      if (this.scope.isBoolean(node)) return { code: this.test(node), type: INT };
      const first = this.target.keep(this.value(left));
      const branches =
        operator === '||' ? [first.again, this.value(right)] : [this.value(right), first.again];
      return choose(node, isTrue(first), ...branches);
    }
    if (operator === '**') {
      if (right.getText() !== '2') refuse(node, 'is no square');
      const base = this.target.keep(this.value(left));
      return calculate('*', base, base.again);
    }
    const flows = isIndex && INDEXING.includes(operator);
    return (
      calculate(operator, this.value(left, flows), this.value(right, flows), flows) ??
      refuse(node, 'is not supported')
    );
  }

  /** `change` gives the new value. It is passed a way to read the old one, and whether it sets an index. */
  assign(node, isIndex, change) {
    const { target } = this;
    if (!ts.isElementAccessExpression(node)) {
      const variable = this.variable(node, isIndex);
      return target.write(
        variable,
        change(() => read(variable), target.indices.has(variable.name)),
      );
    }
    const element = this.element(node);
    element.array.isWritten = true;
    const value = target.keep(change(() => load(element, ''), false));
    const stored = element.type === FLOAT ? widen(value.again, FLOAT) : truncate(value.again);
    // JavaScript ignores a write outside a typed array.
    const store = `(if ${element.isInside} (then (${element.store} ${element.address} ${stored})))`;
    return after(`${element.start} (drop ${value.code}) ${store}`, value.again);
  }

  call(node, isIndex) {
    if (!isBuiltIn(node)) return this.callFunction(node, isIndex);
    const name = node.expression.getText();
    const values = node.arguments.map((operand) => this.value(operand));
    if (values.length === 0) refuse(node, 'has no argument');
    if (name in EXTREMES) return values.reduce((all, next) => this.extreme(name, all, next));
    const [a, b] = values.map((value) => widen(value, FLOAT));
    if (name === 'Number') return { code: a, type: FLOAT };
    if (values.some(({ type }) => type === INT)) refuse(node, 'is given a boolean');
    if (name === 'Number.isFinite')
      return { code: `(f64.lt (f64.abs ${a}) (f64.const inf))`, type: INT };
    if (name === 'Object.is') return this.isSame(a, b);
    const short = name.replace('Math.', '');
    if (INSTRUCTIONS.includes(short)) return { code: `(f64.${short} ${a})`, type: FLOAT };
    if (!IMPORTS.includes(short)) refuse(node, 'is not supported');
    this.target.imports.add(short);
    return { code: `(call $${short} ${a})`, type: FLOAT };
  }

  extreme(name, first, second) {
    if (first.type !== WHOLE || second.type !== WHOLE) {
      const operands = `${widen(first, FLOAT)} ${widen(second, FLOAT)}`;
      return { code: `(${name.replace('Math', FLOAT)} ${operands})`, type: FLOAT };
    }
    const [a, b] = [first, second].map((value) => this.target.keep(value));
    const test = calculate(EXTREMES[name], a.again, b.again).code;
    return {
      code: `(select ${a.code} ${b.code} ${test})`,
      type: WHOLE,
      mayGrow: a.mayGrow || b.mayGrow,
    };
  }

  isSame(...operands) {
    const [a, b] = operands.map((code) => this.target.keep({ code, type: FLOAT }));
    const isNaN = ({ again: { code } }) => `(f64.ne ${code} ${code})`;
    const hasSameBits = `(i64.eq (i64.reinterpret_f64 ${a.code}) (i64.reinterpret_f64 ${b.code}))`;
    return { code: `(i32.or ${hasSameBits} (i32.and ${isNaN(a)} ${isNaN(b)}))`, type: INT };
  }
}

function isBuiltIn(call) {
  return /^(Math|Number|Object)\.|^Number$/.test(call.expression.getText());
}

/** Outside the array JavaScript reads `undefined`, which no number can stand for. */
function load({ array, type, load, address, isInside }, start) {
  array.isRead = true;
  return after(`${start} ${stopUnless(isInside)}`, { code: `(${load} ${address})`, type });
}

function after(effects, value) {
  return { ...value, code: `(block (result ${value.type}) ${effects} ${value.code})` };
}

function choose(node, test, first, second) {
  if ((first.type === INT) !== (second.type === INT)) refuse(node, 'mixes numbers and booleans');
  const type = first.type === second.type ? first.type : FLOAT;
  return {
    code: `(if (result ${type}) ${test} (then ${widen(first, type)}) (else ${widen(second, type)}))`,
    type,
    mayGrow: first.mayGrow || second.mayGrow,
  };
}
