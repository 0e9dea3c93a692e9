// What the names in a loop refer to. Objects and arrays never enter WebAssembly: each is known by its path,
// the JavaScript that reaches it from where the loop stands.
import ts from 'typescript';
import { ELEMENTS } from './function.js';

export class Scope {
  bindings = new Map();

  /** `self` is the path of `this`. An inlined function sees nothing of its caller. */
  constructor(checker, self, isInlined) {
    Object.assign(this, { checker, self, isInlined });
  }

  symbolOf(node) {
    const symbol = this.checker.getSymbolAtLocation(node);
    return symbol?.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  isBoolean(node) {
    return this.#isAll(node, ts.TypeFlags.BooleanLike);
  }

  isScalar(node) {
    return this.#isAll(node, ts.TypeFlags.BooleanLike | ts.TypeFlags.NumberLike);
  }

  typeName(node) {
    return this.checker.getTypeAtLocation(node).symbol?.name;
  }

  pathOf(node) {
    if (node.kind === ts.SyntaxKind.ThisKeyword) return this.self;
    if (ts.isIdentifier(node)) {
      const path =
        this.bindings.get(this.symbolOf(node)) ??
        (this.isInlined ? undefined : this.#outerPath(node));
      return path ?? refuse(node, 'comes from outside an inlined function');
    }
    if (!ts.isPropertyAccessExpression(node)) refuse(node, 'is no plain reference');
    if (this.symbolOf(node)?.flags & ts.SymbolFlags.GetAccessor) refuse(node, 'is a getter');
    return `${this.pathOf(node.expression)}.${node.name.text}`;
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

  /** Two paths to one field would be two variables, so `const { list } = this` leads back to `this.list`. */
  #outerPath(node) {
    const declaration = this.symbolOf(node).valueDeclaration;
    const isFieldOfThis =
      ts.isBindingElement(declaration) &&
      declaration.parent.parent.initializer?.kind === ts.SyntaxKind.ThisKeyword;
    if (!isFieldOfThis || this.isScalar(node) || this.typeName(node) in ELEMENTS) return node.text;
    return `this.${(declaration.propertyName ?? declaration.name).text}`;
  }

  #isAll(node, flags) {
    const type = this.checker.getTypeAtLocation(node);
    return (type.isUnion() ? type.types : [type]).every((part) => part.flags & flags);
  }
}

export function refuse(node, reason) {
  const file = node.getSourceFile();
  const { line } = file.getLineAndCharacterOfPosition(node.getStart());
  throw new Error(
    `${file.fileName}:${line + 1}: in a @wasm loop, ${node.getText().split('\n')[0]} ${reason}.`,
  );
}
