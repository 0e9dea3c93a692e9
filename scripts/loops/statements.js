// Statements, and the functions and methods that they call.
import ts from 'typescript';
import { calculate } from './arithmetic.js';
import { calleeOf } from './callee.js';
import { Expressions } from './expressions.js';
import { refuse } from './references.js';
import { ELEMENTS, read } from './values.js';

const { SyntaxKind: Kind } = ts;

export class Statements {
  /** The labels that `break` and `continue` lead to, the innermost last. */
  breaks = [];
  continues = [];

  /** `leave(node, expressions)` gives the code of a `return`. */
  constructor(target, scope, leave) {
    Object.assign(this, { target, scope, leave });
    this.expressions = new Expressions(target, scope, (call, isIndex) => this.call(call, isIndex));
  }

  translate(node) {
    const { expressions } = this;
    switch (node.kind) {
      case Kind.Block:
        return node.statements.map((statement) => this.translate(statement)).join(' ');
      case Kind.VariableStatement:
        return this.translate(node.declarationList);
      case Kind.VariableDeclarationList:
        if (!(node.flags & ts.NodeFlags.BlockScoped)) refuse(node, 'needs let or const');
        return node.declarations
          .map(({ name, initializer }) => this.bind(name, initializer))
          .join(' ');
      case Kind.ExpressionStatement:
        return this.effect(node.expression);
      case Kind.IfStatement: {
        const parts = [node.thenStatement, node.elseStatement].map((part) =>
          part ? this.translate(part) : '',
        );
        return `(if ${expressions.test(node.expression)} (then ${parts[0]}) (else ${parts[1]}))`;
      }
      case Kind.ForStatement:
        return this.loop(node);
      case Kind.SwitchStatement:
        return this.choice(node);
      case Kind.BreakStatement:
      case Kind.ContinueStatement:
        if (node.label) refuse(node, 'has a label');
        return `(br ${(node.kind === Kind.BreakStatement ? this.breaks : this.continues).at(-1)})`;
      case Kind.ReturnStatement:
        return this.leave(node.expression, expressions);
      default:
        return refuse(node, 'is not supported');
    }
  }

  effect(node) {
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === Kind.CommaToken) {
      return `${this.effect(node.left)} ${this.effect(node.right)}`;
    }
    return `(drop ${this.expressions.value(node).code})`;
  }

  loop({ initializer, condition, incrementor, statement }) {
    const label = this.target.freshName();
    const start = initializer ? this.translate(initializer) : '';
    const exit = condition
      ? `(br_if ${label}end (i32.eqz ${this.expressions.test(condition)}))`
      : '';
    this.breaks.push(`${label}end`);
    this.continues.push(`${label}next`);
    const body = this.translate(statement);
    this.breaks.pop();
    this.continues.pop();
    const step = incrementor ? this.effect(incrementor) : '';
    return `${start} (block ${label}end (loop ${label} ${exit} (block ${label}next ${body}) ${step} (br ${label})))`;
  }

  /** Each clause follows the end of a block of its own, so that it falls through to the next. */
  choice({ expression, caseBlock: { clauses } }) {
    const { expressions } = this;
    const label = this.target.freshName();
    const value = this.target.keep(expressions.value(expression));
    const jumps = clauses.map((clause, k) =>
      clause.expression
        ? `(br_if ${label}_${k} ${calculate('===', value.again, expressions.value(clause.expression)).code})`
        : '',
    );
    const otherwise = clauses.findIndex(ts.isDefaultClause);
    this.breaks.push(`${label}end`);
    const body = clauses.reduce(
      (before, { statements }, k) =>
        `(block ${label}_${k} ${before}) ${statements.map((statement) => this.translate(statement)).join(' ')}`,
      `(drop ${value.code}) ${jumps.join(' ')} (br ${label}${otherwise < 0 ? 'end' : `_${otherwise}`})`,
    );
    this.breaks.pop();
    return `(block ${label}end ${body})`;
  }

  /** Declares a name or a pattern. */
  bind(name, value) {
    const { scope, target } = this;
    if (!value) refuse(name, 'needs a first value');
    if (ts.isObjectBindingPattern(name) || !scope.isScalar(name))
      return this.bindPath(name, scope.pathOf(value));
    const variable = target.local(scope.isBoolean(name));
    const code = this.expressions.initialise(variable, value);
    scope.bindings.set(scope.symbolOf(name), variable);
    return code;
  }

  bindPath(name, path) {
    const { scope, target } = this;
    if (ts.isObjectBindingPattern(name)) {
      return name.elements
        .map((part) => this.bindPath(part.name, scope.partPath(path, part)))
        .join(' ');
    }
    if (!ts.isIdentifier(name)) refuse(name, 'is not supported');
    if (!scope.isScalar(name)) {
      scope.bindings.set(scope.symbolOf(name), path);
      return '';
    }
    const variable = target.local(scope.isBoolean(name));
    const isLength = path.endsWith('.length') && scope.typeName(name.parent.parent) in ELEMENTS;
    const outer = isLength
      ? target.lengthOf(path.slice(0, -'.length'.length))
      : target.scalar(path, scope.isBoolean(name));
    if (target.indices.has(variable.name)) target.indices.add(outer.name);
    scope.bindings.set(scope.symbolOf(name), variable);
    return `(local.set ${variable.name} ${target.fit(variable, read(outer))})`;
  }

  call(call, isIndex) {
    const { scope, target } = this;
    const callee = calleeOf(call, scope);
    const isMethod = ts.isMethodDeclaration(callee);
    const self = isMethod ? scope.pathOf(call.expression.expression) : undefined;
    const isNumber = ({ name }) => !ts.isObjectBindingPattern(name) && scope.isScalar(name);
    const paths = callee.parameters.map((parameter, k) =>
      isNumber(parameter) ? undefined : scope.pathOf(call.arguments[k]),
    );
    const write = () => this.routine(callee, self, paths, scope.isBoolean(call), isIndex);
    const key = [callee.getSourceFile().fileName, callee.pos, self, isIndex, ...paths].join();
    const { name, inputs, code, type } = target.isSplit ? target.routine(key, write) : write();
    const values = call.arguments
      .filter((_, k) => paths[k] === undefined)
      .map((node, k) => this.expressions.valueFor(inputs[k], node));
    if (target.isSplit) return { code: `(call ${name} ${values.join(' ')})`, type };
    const entry = values.map((value, k) => `(local.set ${inputs[k].name} ${value})`);
    return { code: `(block (result ${type}) ${entry.join(' ')} ${code})`, type };
  }

  /** A function's body. Its arguments are the objects at `paths`, and where there is none, the `inputs`. */
  routine(callee, self, paths, isBoolean, isIndex) {
    const { target } = this;
    const result = target.local(isBoolean);
    if (isIndex) target.indices.add(result.name);
    const name = target.freshName();
    const scope = this.scope.inside(callee, self);
    const inner = new Statements(
      target,
      scope,
      (value, expressions) => `${value ? expressions.initialise(result, value) : ''} (br ${name})`,
    );
    const inputs = [];
    const entry = callee.parameters.map((parameter, k) => {
      if (paths[k] !== undefined) return inner.bindPath(parameter.name, paths[k]);
      inputs.push(target.local(scope.isBoolean(parameter.name)));
      scope.bindings.set(scope.symbolOf(parameter.name), inputs.at(-1));
      return '';
    });
    const code = `${entry.join(' ')} (block ${name} ${inner.translate(callee.body)}) ${read(result).code}`;
    return { name, inputs, code, type: result.type };
  }
}
