// Which body a call runs. It is compiled into the loop, so no other may be able to take its place.
import ts from 'typescript';
import { refuse } from './references.js';

export function calleeOf(call, scope) {
  const callee = scope.symbolOf(call.expression)?.valueDeclaration;
  const isMethod = callee && ts.isMethodDeclaration(callee);
  const isPlain = callee?.body && !callee.asteriskToken;
  if (!isPlain || !(isMethod || ts.isFunctionDeclaration(callee)))
    refuse(call, 'calls no plain function or method');
  if (call.arguments.length !== callee.parameters.length) refuse(call, 'leaves an argument out');
  if (scope.callers.includes(callee)) refuse(call, 'is recursive');
  const rival = isMethod && overrideOf(callee, scope.program);
  if (rival) refuse(call, `calls a method that ${rival.name?.text ?? 'a class'} overrides`);
  return callee;
}

/** A class with a member of its own in place of the method, where it can stand in for the method's class. */
function overrideOf({ name, parent }, program) {
  const checker = program.getTypeChecker();
  const typeOf = (node) => checker.getDeclaredTypeOfSymbol(node.symbol);
  const derives = (type) =>
    type.symbol === parent.symbol || (type.target ?? type).getBaseTypes()?.some(derives);
  return classesOf(program).find(
    (other) =>
      other !== parent &&
      other.symbol.members?.has(name.escapedText) &&
      (derives(typeOf(other)) || checker.isTypeAssignableTo(typeOf(other), typeOf(parent))),
  );
}

const knownClasses = new WeakMap();

function classesOf(program) {
  if (!knownClasses.has(program)) {
    const classes = [];
    const visit = (node) => {
      if (ts.isClassLike(node)) classes.push(node);
      ts.forEachChild(node, visit);
    };
    for (const source of program.getSourceFiles()) if (!source.isDeclarationFile) visit(source);
    knownClasses.set(program, classes);
  }
  return knownClasses.get(program);
}
