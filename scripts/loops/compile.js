// Compiles each `for` under a `// @wasm` comment, and says how to call it in place of the JavaScript.
import { dirname, join, relative } from 'node:path';
import binaryen from 'assemblyscript/binaryen';
import ts from 'typescript';
import { convert, declare, FLOAT, INT, LoopFunction, read } from './function.js';
import { Scope } from './references.js';
import { Statements } from './statements.js';

const MARK = '// @wasm';

/** The memory begins with these doubles: whether the loop returned, with what, and then what it changed. */
const FIRST_CHANGE = 2;
/**
 * Characters of text past which a loop calls its functions. V8 swaps in optimised code only at a call, so
 * it would spend a tenth of a second on such a giant, too late for a loop that runs once.
 */
const LARGEST_INLINED = 20_000;
/** Instructions in a function that is cheaper to copy than to call. */
const SMALL_FUNCTION = 40;

/** Returns the module, each file's insertions, and the other files whose code went into it. */
export function compileLoops(files, arenaFile) {
  const options = {
    target: 'ES2022',
    module: 'ESNext',
    moduleResolution: 'Bundler',
    strict: true,
    types: [],
    lib: ['ES2023'],
  };
  const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(options, '.').options);
  const checker = program.getTypeChecker();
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
      const { text, call, target } = compileLoop(loop, checker, functions.length);
      functions.push(text);
      target.imports.forEach((name) => imports.add(name));
      return [
        [loop.getStart(), `{ ${call} else `],
        [loop.getEnd(), ' }'],
      ];
    });
    insertions[file].push([source.end, `import { memory as $memory } from './${arena}';\n`]);
  }
  const imported = [...imports].map(
    (name) => `(import "Math" "${name}" (func $${name} (param f64) (result f64)))`,
  );
  const module = binaryen.parseText(
    `(module (import "host" "memory" (memory 0)) ${imported.join(' ')} ${functions.join('\n')})`,
  );
  module.setFeatures(binaryen.Features.NontrappingFPToInt);
  if (!module.validate()) throw new Error('The loops are no valid WebAssembly.');
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setFlexibleInlineMaxSize(SMALL_FUNCTION);
  binaryen.setOneCallerInlineMaxSize(SMALL_FUNCTION);
  module.optimize();
  const sources = program
    .getSourceFiles()
    .map(({ fileName }) => fileName)
    .filter((name) => !name.includes('node_modules'));
  return { binary: module.emitBinary(), insertions, sources };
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

/** Each pass finds more variables that flow into an index, until there are none. */
function compileLoop(loop, checker, index, isSplit = false, wholeNames = new Set()) {
  const known = wholeNames.size;
  const target = new LoopFunction(index, wholeNames, isSplit);
  const scope = new Scope(checker, 'this', false);
  const store = (place, value) => `(f64.store (i32.const ${8 * place}) ${value})`;
  let returned;
  const body = new Statements(target, scope, (value, expressions) => {
    returned = value ? fetch(1, { isBoolean: scope.isBoolean(value) }) : '';
    return `${store(0, '(f64.const 1)')} ${value ? store(1, expressions.float(value)) : ''} (br $done)`;
  }).translate(loop);
  if (wholeNames.size > known) return compileLoop(loop, checker, index, isSplit, wholeNames);
  if (!isSplit && body.length > LARGEST_INLINED) return compileLoop(loop, checker, index, true);

  const parameters = [...target.parameters];
  const changed = parameters.filter(([, { isWritten }]) => isWritten);
  const outer = [...target.parameters.values()];
  const globals = outer.filter(({ isGlobal }) => isGlobal);
  const text = `${globals.map(({ name, type }) => `(global ${name} (mut ${type}) (${type}.const 0))`).join(' ')}
    ${[...target.routines.values()].map(routineText).join(' ')}
    (func $loop${index} (export "${index}") ${declare('param', outer)} ${declare('local', target.locals)}
    ${globals.map(({ name }) => `(global.set ${name} (local.get ${name}))`).join(' ')}
    ${store(0, '(f64.const 0)')} (block $done ${body})
    ${changed.map(([, variable], k) => store(FIRST_CHANGE + k, convert(read(variable), FLOAT))).join(' ')})`;
  const effects = changed.map(
    ([path, variable], k) => `${path} = ${fetch(FIRST_CHANGE + k, variable)};`,
  );
  if (returned !== undefined) effects.push(`if ($out[0]) return ${returned};`);
  const call = `const $out = $memory.arena?.run(${index}, [${parameters.map(([path]) => path)}]); if ($out) { ${effects.join(' ')} }`;
  return { text, call, target };
}

function routineText({ name, inputs, locals, code, type }) {
  const own = locals.filter((variable) => !inputs.includes(variable));
  return `(func ${name} ${declare('param', inputs)} (result ${type}) ${declare('local', own)} ${code})`;
}

function fetch(place, { isBoolean, type }) {
  return `$out[${place}]${isBoolean ? ' !== 0' : type === INT ? ' | 0' : ''}`;
}
