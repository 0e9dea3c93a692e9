// One loop as a WebAssembly function, in the text format. What it reads from around it become parameters.
import { createHash } from 'node:crypto';

export const INT = 'i32';
export const FLOAT = 'f64';

/** How each kind of typed array is addressed. */
export const ELEMENTS = {
  Float64Array: { type: FLOAT, shift: 3, load: 'f64.load', store: 'f64.store' },
  Int32Array: { type: INT, shift: 2, load: 'i32.load', store: 'i32.store' },
  Uint8Array: { type: INT, shift: 0, load: 'i32.load8_u', store: 'i32.store8' },
  Int8Array: { type: INT, shift: 0, load: 'i32.load8_s', store: 'i32.store8' },
};

export class LoopFunction {
  /** By the JavaScript that gives each one its value. */
  parameters = new Map();
  /** The functions of Math that WebAssembly has no instruction for. */
  imports = new Set();
  /** What a split loop calls, by the callee and the objects that it works on. */
  routines = new Map();

  /**
   * Variables are doubles, except for those that an earlier pass saw flow into an index. A loop that
   * `isSplit` calls its functions, and shares what is around it with them through globals.
   */
  constructor(index, wholeNames, isSplit) {
    Object.assign(this, { index, wholeNames, isSplit });
    this.frame = this.#frame('');
  }

  get locals() {
    return this.frame.locals;
  }

  freshName() {
    return `${this.frame.name}_${this.frame.count++}`;
  }

  /** Adds the routine that `write` gives, with the locals that it makes, unless it is there. */
  routine(key, write) {
    if (!this.routines.has(key)) {
      const outer = this.frame;
      const { locals } = (this.frame = this.#frame(key));
      this.routines.set(key, { ...write(), locals });
      this.frame = outer;
    }
    return this.routines.get(key);
  }

  local(isBoolean = false) {
    const variable = this.#variable(this.freshName(), isBoolean);
    this.locals.push(variable);
    return variable;
  }

  temporary(type) {
    return Object.assign(this.local(), { type });
  }

  /** A number or boolean from outside, such as `this.violation`. */
  scalar(path, isBoolean) {
    if (!this.parameters.has(path)) {
      const variable = this.#variable(this.#nameOf(path), isBoolean);
      this.parameters.set(path, { ...variable, isGlobal: this.isSplit });
    }
    return this.parameters.get(path);
  }

  /** The address of an array from outside. */
  array(path) {
    return Object.assign(this.scalar(path, false), { type: INT });
  }

  #variable(name, isBoolean) {
    return { name, isBoolean, type: isBoolean || this.wholeNames.has(name) ? INT : FLOAT };
  }

  #frame(key) {
    return { name: this.#nameOf(key), count: 0, locals: [] };
  }

  /** The same in every pass, whatever other routines that has. */
  #nameOf(key) {
    return `$v${this.index}_${createHash('sha1').update(key).digest('hex').slice(0, 12)}`;
  }
}

export function convert({ code, type }, wanted) {
  if (type === wanted) return code;
  return `(${wanted === INT ? 'i32.trunc_sat_f64_s' : 'f64.convert_i32_s'} ${code})`;
}

export function read({ name, type, isGlobal }) {
  return { code: `(${isGlobal ? 'global' : 'local'}.get ${name})`, type };
}

/** Sets the variable, and has its value. */
export function write({ name, type, isGlobal }, value) {
  const given = convert(value, type);
  const code = isGlobal
    ? `(block (result ${type}) (global.set ${name} ${given}) (global.get ${name}))`
    : `(local.tee ${name} ${given})`;
  return { code, type };
}

export function declare(kind, variables) {
  return variables.map(({ name, type }) => `(${kind} ${name} ${type})`).join(' ');
}

export function constant(value) {
  if (Object.is(value, value | 0)) return { code: `(i32.const ${value})`, type: INT };
  const text = String(value).replace('Infinity', 'inf').replace('NaN', 'nan');
  return { code: `(f64.const ${text})`, type: FLOAT };
}
