// Both sides of the call from JavaScript to a compiled loop: what goes in, and what comes back.
import { FLOAT, INT, isWhole, read, WHOLE, widen } from './values.js';

/** The memory begins with doubles that tell how the loop ended, what it returned, and what it changed. */
const [ENDING, RETURNED, FIRST_CHANGE] = [0, 1, 2];
/** There are 32 of them, as `RESULTS` in src/wasm/arena.ts says. */
export const MOST_CHANGES = 32 - FIRST_CHANGE;
/** `Arena.run` knows that an ending below 0 means that the loop did not start. */
const [DECLINED, FINISHED, HAS_RETURNED] = [-1, 0, 1];

const store = (place, code) => `(f64.store (i32.const ${8 * place}) ${code})`;
const end = (ending) => store(ENDING, `(f64.const ${ending})`);
const fetch = (place, type) => `$out[${place}]${type === INT ? ' !== 0' : ''}`;

/** The numbers and booleans from outside that the loop assigns to. */
export function changesOf({ parameters }) {
  return [...parameters.values()].filter(({ writes }) => writes);
}

/** A `return` in the loop itself: its `code`, and the JavaScript that has its value after the call. */
export function returning(value) {
  return {
    code: `${value ? store(RETURNED, widen(value, FLOAT)) : ''} ${end(HAS_RETURNED)} (br $done)`,
    result: value ? fetch(RETURNED, value.type) : '',
  };
}

/** The exported function, with its globals and routines. */
export function functionText(target, body) {
  const parameters = [...target.parameters.values()];
  const globals = parameters.filter(({ isGlobal }) => isGlobal);
  const locals = [...parameters.filter(({ isGlobal }) => !isGlobal), ...target.locals];
  const changes = changesOf(target).map((variable, k) =>
    store(FIRST_CHANGE + k, widen(read(variable), FLOAT)),
  );
  return `${globals.map(({ name, type }) => `(global ${name} (mut ${type}) (${type}.const 0))`).join(' ')}
    ${[...target.routines.values()].map(routineText).join(' ')}
    (func $loop${target.index} (export "${target.index}")
      ${declare('param', parameters.map(argumentFor))} ${declare('local', locals)}
      ${end(DECLINED)} ${parameters.map(receive).join(' ')}
      ${end(FINISHED)} (block $done ${body}) ${changes.join(' ')})`;
}

/** The JavaScript that goes before the loop. An `else` joins the two. */
export function callText(target, result, place) {
  const parameters = [...target.parameters.values()];
  const guards = [...target.guards, ...distinctOwners(parameters)].map((guard) => `${guard} && `);
  const uses = parameters.map(({ isRead, isWritten }) =>
    isWritten ? (isRead ? 'b' : 'w') : isRead ? 'r' : '-',
  );
  const effects = changesOf(target).map(
    ({ path, type }, k) => `${path} = ${fetch(FIRST_CHANGE + k, type)};`,
  );
  if (result !== undefined) effects.push(`if ($out[${ENDING}]) return ${result};`);
  const run = `run(${target.index}, [${parameters.map(({ path }) => path)}], '${uses.join('')}', '${place}')`;
  return `const $out = ${guards.join('')}$memory.arena?.${run}; if ($out) { ${effects.join(' ')} }`;
}

/** Each path is a variable of its own, so a field that is written must not be reached by another. */
function distinctOwners(parameters) {
  const fields = parameters
    .filter(({ path, isArray, isLength }) => path.includes('.') && !isArray && !isLength)
    .map(({ path, writes }) => ({
      writes,
      ...path.match(/(?<owner>.*)\.(?<name>.*)/).groups,
    }));
  return fields.flatMap((field, k) =>
    fields
      .slice(0, k)
      .filter((other) => other.name === field.name && (other.writes || field.writes))
      .map((other) => `${other.owner} !== ${field.owner}`),
  );
}

/** JavaScript would need a BigInt to pass 64 bits. */
function argumentFor({ name, type, isLength }) {
  return { name: `${name}_given`, type: isLength ? INT : type === WHOLE ? FLOAT : type };
}

function receive(variable) {
  const given = read(argumentFor(variable));
  const set = (code) => `(${variable.isGlobal ? 'global' : 'local'}.set ${variable.name} ${code})`;
  if (given.type === INT || variable.type === FLOAT) return set(widen(given, variable.type));
  return `(if (i32.eqz ${isWhole(given.code)}) (then (return))) ${set(`(i64.trunc_sat_f64_s ${given.code})`)}`;
}

function routineText({ name, inputs, locals, code, type }) {
  const own = locals.filter((variable) => !inputs.includes(variable));
  return `(func ${name} ${declare('param', inputs)} (result ${type}) ${declare('local', own)} ${code})`;
}

function declare(kind, variables) {
  return variables.map(({ name, type }) => `(${kind} ${name} ${type})`).join(' ');
}
