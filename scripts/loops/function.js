// One loop as a WebAssembly function, in the text format. What it reads from around it become parameters.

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
  locals = [];
  /** The functions of Math that WebAssembly has no instruction for. */
  imports = new Set();
  #count = 0;

  /** Variables are doubles, except for those that an earlier pass saw flow into an index. */
  constructor(wholeNames) {
    this.wholeNames = wholeNames;
  }

  freshName() {
    return `$v${this.#count++}`;
  }

  local(isBoolean = false) {
    const variable = this.#variable(isBoolean);
    this.locals.push(variable);
    return variable;
  }

  temporary(type) {
    return Object.assign(this.local(), { type });
  }

  /** A number or boolean from outside, such as `this.violation`. */
  scalar(path, isBoolean) {
    if (!this.parameters.has(path)) this.parameters.set(path, this.#variable(isBoolean));
    return this.parameters.get(path);
  }

  /** The address of an array from outside. */
  array(path) {
    if (!this.parameters.has(path))
      this.parameters.set(path, { name: this.freshName(), type: INT });
    return this.parameters.get(path);
  }

  #variable(isBoolean) {
    const name = this.freshName();
    return { name, isBoolean, type: isBoolean || this.wholeNames.has(name) ? INT : FLOAT };
  }
}

export function convert({ code, type }, wanted) {
  if (type === wanted) return code;
  return `(${wanted === INT ? 'i32.trunc_sat_f64_s' : 'f64.convert_i32_s'} ${code})`;
}

export function read({ name, type }) {
  return { code: `(local.get ${name})`, type };
}

export function constant(value) {
  if (Object.is(value, value | 0)) return { code: `(i32.const ${value})`, type: INT };
  const text = String(value).replace('Infinity', 'inf').replace('NaN', 'nan');
  return { code: `(f64.const ${text})`, type: FLOAT };
}
