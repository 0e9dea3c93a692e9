// The variables of one loop's WebAssembly function. What it reads from around it become parameters.
import { createHash } from 'node:crypto';
import { FLOAT, INT, read, WHOLE, widen } from './values.js';

export class LoopFunction {
  /** By the JavaScript that gives each one its value. */
  parameters = new Map();
  /** Conditions in JavaScript, without which the compiled loop must not run. */
  guards = new Set();
  /** The functions of Math that WebAssembly has no instruction for. */
  imports = new Set();
  /** What a split loop calls, by the callee and the objects that it works on. */
  routines = new Map();
  /** The `Counter` of the loop, if it has one. */
  counter;

  /**
   * Earlier passes found the `indices`, which are the variables that flow into an index, and the `doubles`,
   * which are given something that may not be whole. A loop that `isSplit` calls its functions, and shares
   * what is around it with them through globals.
   */
  constructor(index, { indices, doubles }, isSplit) {
    Object.assign(this, { index, indices, doubles, isSplit });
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

  local(isBoolean) {
    const name = this.freshName();
    const variable = { name, type: isBoolean ? INT : this.doubles.has(name) ? FLOAT : WHOLE };
    this.locals.push(variable);
    return variable;
  }

  /** The value, and as `again` a way to read it later without its effects. */
  keep(value) {
    // Their number depends on the types, so they must not use up the names that passes share.
    const temporary = { name: `$kept${this.locals.length}`, type: value.type };
    this.locals.push(temporary);
    return {
      ...value,
      code: `(local.tee ${temporary.name} ${value.code})`,
      again: { ...value, ...read(temporary) },
    };
  }

  /** A number or boolean from outside, such as `this.violation`. An index is checked on entry to be whole. */
  scalar(path, isBoolean) {
    const name = this.#nameOf(path);
    const isWhole = this.indices.has(name) && !this.doubles.has(name);
    return this.#parameter(path, isBoolean ? INT : isWhole ? WHOLE : FLOAT);
  }

  /** The address of an array from outside. */
  array(path) {
    return Object.assign(this.#parameter(path, INT), { isArray: true });
  }

  lengthOf(path) {
    return Object.assign(this.#parameter(`${path}.length`, WHOLE), { isLength: true });
  }

  /** The code of a value for this variable. If the variable cannot hold it, it becomes a double. */
  fit(variable, value) {
    if (variable.type !== WHOLE) return widen(value, variable.type);
    if (value.type === FLOAT || (value.mayGrow && !this.indices.has(variable.name))) {
      this.doubles.add(variable.name);
      return widen(value, (variable.type = FLOAT));
    }
    return value.mayGrow ? `(call $bounded ${value.code})` : widen(value, WHOLE);
  }

  /** Sets the variable, and has its value. */
  write(variable, value) {
    const given = this.fit(variable, value);
    variable.writes = (variable.writes ?? 0) + 1;
    const { name, type, isGlobal } = variable;
    const code = isGlobal
      ? `(block (result ${type}) (global.set ${name} ${given}) (global.get ${name}))`
      : `(local.tee ${name} ${given})`;
    return { code, type };
  }

  #parameter(path, type) {
    if (!this.parameters.has(path))
      this.parameters.set(path, { path, name: this.#nameOf(path), type, isGlobal: this.isSplit });
    return this.parameters.get(path);
  }

  #frame(key) {
    return { name: this.#nameOf(key), count: 0, locals: [] };
  }

  /** The same in every pass, whatever other routines that has. */
  #nameOf(key) {
    return `$v${this.index}_${createHash('sha1').update(key).digest('hex').slice(0, 12)}`;
  }
}
