// Compiles each `for` under a `// @wasm` comment, and says how to call it in place of the JavaScript.
import { basename, dirname, join, relative } from 'node:path';
import binaryen from 'assemblyscript/binaryen';
import ts from 'typescript';
import { callText, changesOf, functionText, MOST_CHANGES, returning } from './boundary.js';
import { Counter } from './counter.js';
import { LoopFunction } from './function.js';
import { lineOf, refuse, Scope } from './references.js';
import { Statements } from './statements.js';
import { CONVERSIONS } from './values.js';

const MARK = '// @wasm';

/**
 * Characters of text past which a loop calls its functions. V8 swaps in optimised code only at a call, so
 * it would spend a tenth of a second on such a giant, too late for a loop that runs once.
 */
const LARGEST_INLINED = 27_000;
/** Instructions in a function that is cheaper to copy than to call. */
const SMALL_FUNCTION = 40;

/** These files and all that they import. Only a class among them is seen to override a method. */
export function readProgram(files) {
  const options = {
    target: 'ES2022',
    module: 'ESNext',
    moduleResolution: 'Bundler',
    strict: true,
    types: [],
    lib: ['ES2023'],
  };
  const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(options, '.').options);
  // Making the checker gives every node its parent.
  program.getTypeChecker();
  return program;
}

/** Returns the module, and for each of the files what to insert where. */
export function compileLoops(program, files, arenaFile) {
  const functions = [];
  const imports = new Set();
  const insertions = {};
  for (const file of files) {
    const source = program.getSourceFile(file);
    const arena = join(relative(dirname(file), dirname(arenaFile)), 'arena.js').replaceAll(
      '\\',
      '/',
    );
    insertions[file] = markedLoops(source).flatMap((loop) => {
      const { target, body, result } = compileLoop(loop, program, functions.length);
      const call = callText(target, result, `${basename(file)}:${lineOf(loop)}`);
      functions.push(functionText(target, body));
      target.imports.forEach((name) => imports.add(name));
      return [
        [loop.getStart(), `{ ${call} else `],
        [loop.getEnd(), ' }'],
      ];
    });
    insertions[file].unshift([0, `import { memory as $memory } from './${arena}'; `]);
  }
  const imported = [...imports].map(
    (name) => `(import "Math" "${name}" (func $${name} (param f64) (result f64)))`,
  );
  const module = binaryen.parseText(
    `(module (import "host" "memory" (memory 0)) ${imported.join(' ')} ${CONVERSIONS} ${functions.join('\n')})`,
  );
  module.setFeatures(binaryen.Features.NontrappingFPToInt);
  if (!module.validate()) throw new Error('The loops are no valid WebAssembly.');
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setFlexibleInlineMaxSize(SMALL_FUNCTION);
  binaryen.setOneCallerInlineMaxSize(SMALL_FUNCTION);
  module.optimize();
  return { binary: module.emitBinary(), insertions };
}

function markedLoops(source) {
  const loops = [];
  const visit = (node) => {
    const isMarked =
      ts.isForStatement(node) && source.text.slice(node.pos, node.getStart()).includes(MARK);
    if (isMarked) loops.push(node);
    else ts.forEachChild(node, visit);
  };
  visit(source);
  if (loops.length === source.text.split(MARK).length - 1) return loops;
  throw new Error(
    `${source.fileName}: ${MARK} must stand before a for loop that lies in no other marked one.`,
  );
}

/** Passes are repeated until they find no more indices, and from there until they find no more doubles. */
function compileLoop(loop, program, index, { isSplit = false, isCounted = true } = {}) {
  const indices = new Set();
  const untilComplete = (found, doubles) => {
    const known = found.size;
    const target = new LoopFunction(index, { indices, doubles }, isSplit);
    const compiled = translate(loop, program, target, isCounted);
    return found.size > known ? untilComplete(found, doubles) : compiled;
  };
  untilComplete(indices, new Set());
  const doubles = new Set();
  const compiled = untilComplete(doubles, doubles);
  const { target, body } = compiled;
  if (changesOf(target).length > MOST_CHANGES)
    refuse(loop, `changes more than ${MOST_CHANGES} variables around it`);
  if (target.counter?.holdsIn(target) === false)
    return compileLoop(loop, program, index, { isSplit, isCounted: false });
  if (!isSplit && body.length > LARGEST_INLINED)
    return compileLoop(loop, program, index, { isSplit: true, isCounted });
  return compiled;
}

function translate(loop, program, target, isCounted) {
  let returned;
  const scope = new Scope(program, target.guards, 'this', []);
  if (isCounted) target.counter = Counter.of(loop, scope);
  const body = new Statements(target, scope, (value, expressions) => {
    const earlier = returned;
    returned = returning(value && expressions.value(value));
    if (earlier && earlier.result !== returned.result)
      refuse(value ?? loop, 'returns another type than an earlier return');
    return returned.code;
  }).translate(loop);
  return { target, body, result: returned?.result };
}
