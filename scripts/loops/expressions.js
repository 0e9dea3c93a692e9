// Expressions of numbers and booleans, with JavaScript's results to the last bit.
import ts from 'typescript';
import { constant, convert, ELEMENTS, FLOAT, INT, read, write } from './function.js';
import { refuse } from './references.js';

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
const ARITHMETIC = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div' };
const BITWISE = { '&': 'and', '|': 'or', '>>': 'shr_s', '<<': 'shl' };
const COMPARISONS = { '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge', '===': 'eq', '!==': 'ne' };
const ASSIGNMENTS = ['=', '+=', '-=', '*=', '/=', '|='];
const INSTRUCTIONS = ['abs', 'sqrt', 'floor', 'min', 'max'];
const IMPORTS = ['exp', 'log'];

/** Each method gives `{ code, type }`. `isIndex` marks the variables that it meets as whole numbers. */
export class Expressions {
  constructor(target, scope, callFunction) {
    Object.assign(this, { target, scope, callFunction });
  }

  float(node) {
    return convert(this.value(node), FLOAT);
  }

  /** Zero and NaN are false. */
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
        return constant(Number(node.kind === Kind.TrueKeyword));
      case Kind.ParenthesizedExpression:
      case Kind.AsExpression:
        return this.value(node.expression, isIndex);
      case Kind.Identifier:
      case Kind.PropertyAccessExpression:
        return this.named(node, isIndex);
      case Kind.ElementAccessExpression: {
        const { address, element } = this.element(node);
        return { code: `(${element.load} ${address})`, type: element.type };
      }
      case Kind.PrefixUnaryExpression:
      case Kind.PostfixUnaryExpression:
        return this.unary(node, isIndex);
      case Kind.BinaryExpression:
        return this.binary(node, isIndex);
      case Kind.ConditionalExpression:
        return choose(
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

  valueFor({ type, isBoolean }, node) {
    return convert(this.value(node, type === INT && !isBoolean), type);
  }

  named(node, isIndex) {
    const known = NUMBERS[node.getText()] ?? this.scope.constantOf(node);
    if (known === undefined) return read(this.variable(node, isIndex));
    return typeof known === 'number' ? constant(known) : this.value(known, isIndex);
  }

  variable(node, isIndex) {
    const { scope, target } = this;
    if (!scope.isScalar(node)) refuse(node, 'is neither a number nor a boolean');
    const own = ts.isIdentifier(node) ? scope.bindings.get(scope.symbolOf(node)) : undefined;
    const variable = own ?? target.scalar(scope.pathOf(node), scope.isBoolean(node));
    if (isIndex) target.wholeNames.add(variable.name);
    return variable;
  }

  element({ expression, argumentExpression }) {
    const element =
      ELEMENTS[this.scope.typeName(expression)] ?? refuse(expression, 'is no typed array');
    const start = read(this.target.array(this.scope.pathOf(expression))).code;
    const index = convert(this.value(argumentExpression, true), INT);
    return {
      element,
      address: `(i32.add ${start} (i32.shl ${index} (i32.const ${element.shift})))`,
    };
  }

  unary(node, isIndex) {
    const { operator, operand } = node;
    if (operator === Kind.ExclamationToken)
      return { code: `(i32.eqz ${this.test(operand)})`, type: INT };
    if (operator === Kind.MinusToken) {
      if (ts.isNumericLiteral(operand)) return constant(-Number(operand.text));
      return { code: `(f64.neg ${this.float(operand)})`, type: FLOAT };
    }
    if (operator !== Kind.PlusPlusToken && operator !== Kind.MinusMinusToken)
      refuse(node, 'is not supported');
    const step = operator === Kind.PlusPlusToken ? 1 : -1;
    const changed = this.assign(operand, isIndex, (old) => calculate('+', old, constant(step)));
    return ts.isPrefixUnaryExpression(node) ? changed : calculate('-', changed, constant(step));
  }

  binary(node, isIndex) {
    const { left, right } = node;
    const operator = node.operatorToken.getText();
    if (ASSIGNMENTS.includes(operator)) {
      return this.assign(left, isIndex, (old, isWhole) => {
        const value = this.value(right, isWhole);
        return operator === '=' ? value : calculate(operator[0], old, value, isWhole);
      });
    }
    if (operator === '&&' || operator === '||') {
      if (this.scope.isBoolean(node)) return { code: this.test(node), type: INT };
      const first = this.keep(this.value(left));
      const branches =
        operator === '||' ? [first.again, this.value(right)] : [this.value(right), first.again];
      return choose(isTrue(first), ...branches);
    }
    if (operator === '**') {
      if (right.getText() !== '2') refuse(node, 'is no square');
      const base = this.keep(this.value(left));
      return calculate('*', base, base.again);
    }
    const isWhole = isIndex && operator in ARITHMETIC && operator !== '/';
    return (
      calculate(operator, this.value(left, isWhole), this.value(right, isWhole), isWhole) ??
      refuse(node, 'is not supported')
    );
  }

  assign(node, isIndex, change) {
    if (!ts.isElementAccessExpression(node)) {
      const variable = Object.assign(this.variable(node, isIndex), { isWritten: true });
      const value = change(read(variable), variable.type === INT && !variable.isBoolean);
      return write(variable, value);
    }
    const { address, element } = this.element(node);
    const place = this.keep({ code: address, type: INT });
    const value = this.keep(
      change({ code: `(${element.load} ${place.again.code})`, type: element.type }, false),
    );
    const store = `(${element.store} ${place.code} ${convert(value, element.type)})`;
    return {
      code: `(block (result ${value.type}) ${store} ${value.again.code})`,
      type: value.type,
    };
  }

  call(node, isIndex) {
    const name = node.expression.getText();
    if (!/^(Math|Number|Object)\.|^Number$/.test(name)) return this.callFunction(node, isIndex);
    const operands = node.arguments.map((operand) => this.float(operand));
    const [a, b] = operands;
    const short = name.replace('Math.', '');
    if (name === 'Number') return { code: a, type: FLOAT };
    if (name === 'Number.isFinite')
      return { code: `(f64.lt (f64.abs ${a}) (f64.const inf))`, type: INT };
    if (name === 'Object.is') return this.isSame(a, b);
    if (IMPORTS.includes(short)) this.target.imports.add(short);
    else if (!INSTRUCTIONS.includes(short)) refuse(node, 'is not supported');
    const instruction = IMPORTS.includes(short) ? `call $${short}` : `f64.${short}`;
    const code = b
      ? operands.reduce((all, next) => `(${instruction} ${all} ${next})`)
      : `(${instruction} ${a})`;
    return { code, type: FLOAT };
  }

  isSame(...operands) {
    const [a, b] = operands.map((code) => this.keep({ code, type: FLOAT }));
    const isNaN = ({ again: { code } }) => `(f64.ne ${code} ${code})`;
    const hasSameBits = `(i64.eq (i64.reinterpret_f64 ${a.code}) (i64.reinterpret_f64 ${b.code}))`;
    return { code: `(i32.or ${hasSameBits} (i32.and ${isNaN(a)} ${isNaN(b)}))`, type: INT };
  }

  /** The value, and as `again` a way to read it later without its effects. */
  keep({ code, type }) {
    const temporary = this.target.temporary(type);
    return { code: `(local.tee ${temporary.name} ${code})`, type, again: read(temporary) };
  }
}

function isTrue({ code, type }) {
  return type === INT ? code : `(f64.gt (f64.abs ${code}) (f64.const 0))`;
}

function choose(test, first, second) {
  const type = first.type === second.type ? first.type : FLOAT;
  return {
    code: `(if (result ${type}) ${test} (then ${convert(first, type)}) (else ${convert(second, type)}))`,
    type,
  };
}

/** A product of whole numbers may overflow them, unless it is an index. */
function calculate(operator, left, right, isWhole = false) {
  const apply = (type, name, result = type) => ({
    code: `(${type}.${name} ${convert(left, type)} ${convert(right, type)})`,
    type: result,
  });
  const areWhole = left.type === INT && right.type === INT;
  if (operator in BITWISE) return apply(INT, BITWISE[operator]);
  if (operator in COMPARISONS) {
    const name = COMPARISONS[operator];
    return areWhole ? apply(INT, /^[lg]/.test(name) ? `${name}_s` : name) : apply(FLOAT, name, INT);
  }
  const staysWhole = areWhole && (operator === '*' ? isWhole : operator !== '/');
  return operator in ARITHMETIC ? apply(staysWhole ? INT : FLOAT, ARITHMETIC[operator]) : undefined;
}
