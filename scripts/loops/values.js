// A value is `{ code, type }`: an expression in WebAssembly's text format, and one of these three types.

/** Booleans and addresses. */
export const INT = 'i32';
/** Whole numbers. With 64 bits, a sum of them is as exact as JavaScript's. */
export const WHOLE = 'i64';
export const FLOAT = 'f64';

/** A whole variable stays below this in size, so that a sum of 64 of them is still exact as a double. */
const WHOLE_LIMIT = 2 ** 47;

/** How each kind of typed array is addressed. */
export const ELEMENTS = {
  Float64Array: { type: FLOAT, shift: 3, load: 'f64.load', store: 'f64.store' },
  Int32Array: { type: WHOLE, shift: 2, load: 'i64.load32_s', store: 'i64.store32' },
  Uint8Array: { type: WHOLE, shift: 0, load: 'i64.load8_u', store: 'i64.store8' },
  Int8Array: { type: WHOLE, shift: 0, load: 'i64.load8_s', store: 'i64.store8' },
};

/**
 * The functions that every module has. `$index` gives −1 for a double that is no index. The lowest 32 bits
 * of `$truncate` are JavaScript's `x | 0`. `$bounded` stops the loop at a number beyond the limit.
 */
export const CONVERSIONS = `
  (func $index (param $x f64) (result i64) (local $whole i64)
    (select (local.tee $whole (i64.trunc_sat_f64_s (local.get $x))) (i64.const -1)
      (f64.eq (f64.convert_i64_s (local.get $whole)) (local.get $x))))
  (func $truncate (param $x f64) (result i64)
    (if (result i64) (f64.lt (f64.abs (local.get $x)) (f64.const 0x1p63))
      (then (i64.trunc_f64_s (local.get $x)))
      (else (i64.trunc_sat_f64_s (f64.sub (local.get $x)
        (f64.mul (f64.floor (f64.mul (local.get $x) (f64.const 0x1p-32))) (f64.const 0x1p32)))))))
  (func $bounded (param $x i64) (result i64)
    ${stopUnless(`(i64.lt_u (i64.add (local.get $x) (i64.const ${WHOLE_LIMIT})) (i64.const ${2 * WHOLE_LIMIT}))`)}
    (local.get $x))`;

const WIDENINGS = {
  [INT + WHOLE]: 'i64.extend_i32_u',
  [INT + FLOAT]: 'f64.convert_i32_u',
  [WHOLE + FLOAT]: 'f64.convert_i64_s',
};

/** The same number in a type that holds it exactly. */
export function widen({ code, type }, wanted) {
  return type === wanted ? code : `(${WIDENINGS[type + wanted]} ${code})`;
}

/** What an array of integers or a bitwise operator makes of the value, in the lowest 32 bits. */
export function truncate(value) {
  return value.type === FLOAT ? `(call $truncate ${value.code})` : widen(value, WHOLE);
}

/** Whether a whole variable can stand for this double. None can for −0. */
export function isWhole(code) {
  const whole = `(f64.convert_i64_s (i64.trunc_sat_f64_s ${code}))`;
  return `(i32.and (i64.eq (i64.reinterpret_f64 ${whole}) (i64.reinterpret_f64 ${code}))
    (f64.lt (f64.abs ${code}) (f64.const ${WHOLE_LIMIT})))`;
}

/** Zero and NaN are false. */
export function isTrue({ code, type }) {
  if (type === INT) return code;
  return type === WHOLE
    ? `(i64.ne ${code} (i64.const 0))`
    : `(f64.gt (f64.abs ${code}) (f64.const 0))`;
}

/** A trap, which `Arena.run` catches. */
export function stopUnless(test) {
  return `(if (i32.eqz ${test}) (then (unreachable)))`;
}

export function constant(value) {
  if (Object.is(value, value | 0))
    return { code: `(i64.const ${value})`, type: WHOLE, isStep: Math.abs(value) <= 1 };
  const text = Object.is(value, -0) ? '-0' : String(value);
  return {
    code: `(f64.const ${text.replace('Infinity', 'inf').replace('NaN', 'nan')})`,
    type: FLOAT,
  };
}

export function read({ name, type, isGlobal }) {
  return { code: `(${isGlobal ? 'global' : 'local'}.get ${name})`, type };
}
