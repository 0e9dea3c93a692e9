// What the names in a loop refer to. Objects and arrays never enter WebAssembly: each is known by its path,
// the JavaScript that reaches it from where the loop stands.
import ts from 'typescript';
import { ELEMENTS } from './values.js';

export class Scope {
  bindings = new Map();

  /** `self` is the path of `this`. The `callers` are the functions that are open, whose names are hidden. */
  constructor(program, guards, self, callers) {
    Object.assign(this, { program, checker: program.getTypeChecker(), guards, self, callers });
  }

  inside(callee, self) {
    return new Scope(this.program, this.guards, self, [...this.callers, callee]);
  }

  symbolOf(node) {
    const symbol = this.checker.getSymbolAtLocation(node);
    return symbol?.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  isBoolean(node) {
    return this.#isAll(node, ts.TypeFlags.BooleanLike);
  }

  isScalar(node) {
    return this.isBoolean(node) || this.#isAll(node, ts.TypeFlags.NumberLike);
  }

  typeName(node) {
    return this.checker.getTypeAtLocation(node).symbol?.name;
  }

  pathOf(node) {
    if (node.kind === ts.SyntaxKind.ThisKeyword) return this.self;
    if (ts.isIdentifier(node)) {
      const path =
        this.bindings.get(this.symbolOf(node)) ??
        (this.callers.length > 0 ? undefined : this.#outerPath(node));
      return path ?? refuse(node, 'comes from outside an inlined function');
    }
    if (!ts.isPropertyAccessExpression(node)) refuse(node, 'is no plain reference');
    return this.#fieldPath(this.pathOf(node.expression), this.symbolOf(node), node);
  }

  /** The path of one part of a pattern such as `{ starts, columns }`. */
  partPath(owner, part) {
    const key = part.propertyName ?? part.name;
    if (part.initializer || part.dotDotDotToken || !ts.isIdentifier(key))
      refuse(part, 'is no plain field');
    const field = this.checker.getTypeAtLocation(part.parent).getProperty(key.text);
    return this.#fieldPath(owner, field, part);
  }

  /** The value of an enum's member, or the expression behind a constant of a module. */
  constantOf(node) {
    const declaration = this.symbolOf(node)?.valueDeclaration;
    if (!declaration) return undefined;
    if (ts.isEnumMember(declaration)) return this.checker.getConstantValue(declaration);
    const isOfModule =
      ts.isVariableDeclaration(declaration) && ts.isSourceFile(declaration.parent.parent.parent);
    return isOfModule && declaration.parent.flags & ts.NodeFlags.Const
      ? declaration.initializer
      : undefined;
  }

  #fieldPath(owner, field, node) {
    if (!field) refuse(node, 'is no plain field');
    if (field.flags & ts.SymbolFlags.Accessor) refuse(node, 'is a getter or setter');
    return `${owner}.${field.name}`;
  }

  /** Two paths to one field would be two variables, so `const { list } = this` leads back to `this.list`. */
  #outerPath(node) {
    const declaration = this.symbolOf(node).valueDeclaration;
    const isFieldOfThis =
      ts.isBindingElement(declaration) &&
      declaration.parent.parent.initializer?.kind === ts.SyntaxKind.ThisKeyword;
    if (!isFieldOfThis || this.isScalar(node) || this.typeName(node) in ELEMENTS) return node.text;
    const path = `this.${(declaration.propertyName ?? declaration.name).text}`;
    this.guards.add(`${node.text} === ${path}`);
    return path;
  }

  #isAll(node, flags) {
    let type = this.checker.getTypeAtLocation(node);
    // In a branch that cannot be reached, only the declared type is left.
    if (type.flags & ts.TypeFlags.Never && this.symbolOf(node))
      type = this.checker.getTypeOfSymbol(this.symbolOf(node));
    return (type.isUnion() ? type.types : [type]).every((part) => part.flags & flags);
  }
}

export function lineOf(node) {
  return node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;
}

export function refuse(node, reason) {
  const place = `${node.getSourceFile().fileName}:${lineOf(node)}`;
  throw new Error(`${place}: in a @wasm loop, ${node.getText().split('\n')[0]} ${reason}.`);
}
