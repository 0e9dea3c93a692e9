// The binary format of WebAssembly 2.0, as far as one function of numbers needs it.

/** Bytes, nested so that joining them copies nothing. */
export type Code = number | readonly Code[];

export enum Type {
  Int = 0x7f,
  Float = 0x7c,
  /** Two doubles. */
  Pair = 0x7b,
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const KINDS = { function: 0, memory: 2 };
const SIGNATURE = 0x60;
const NO_RESULT = 0x40;
const END = 0x0b;
const SCRATCH = new DataView(new ArrayBuffer(Float64Array.BYTES_PER_ELEMENT));

export const get = (local: number): Code => [0x20, unsigned(local)];
export const set = (local: number, value: Code): Code => [value, 0x21, unsigned(local)];
export const whole = (value: number): Code => [0x41, signed(value)];
export const double = (value: number): Code => [0x44, bytesOf(value)];
export const bytesOf = (value: number): number[] => {
  SCRATCH.setFloat64(0, value, true);
  return Array.from({ length: SCRATCH.byteLength }, (_, k) => SCRATCH.getUint8(k));
};

export const INT = { add: 0x6a, sub: 0x6b, mul: 0x6c, less: 0x48, load: [0x28, 2, 0] };
export const DOUBLE = {
  load: [0x2b, 3, 0],
  store: [0x39, 3, 0],
  add: 0xa0,
  mul: 0xa2,
  unequal: 0x62,
};
export const SELECT = 0x1b;

/** The address of an entry that is this many bytes wide. */
export function entry(array: Code, index: Code, width: 4 | 8): Code {
  return [array, index, whole(width), INT.mul, INT.add];
}

export function when(test: Code, body: Code): Code {
  return [test, 0x04, NO_RESULT, body, END];
}

/** Raises the counter by `step` for as long as it is below `end`. */
export function repeat(counter: number, end: Code, step: number, body: Code): Code {
  const [loop, branch] = [0x03, 0x0c];
  const next = set(counter, [get(counter), whole(step), INT.add]);
  return [loop, NO_RESULT, when([get(counter), end, INT.less], [body, next, branch, 1]), END];
}

export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

/** A module whose one function, `run`, takes whole numbers. It imports its memory, and functions of doubles. */
export class ModuleWriter {
  /** By their names in the module, which are their positions. */
  readonly imports: ((...operands: number[]) => number)[] = [];
  private readonly arities: number[] = [];
  private readonly locals: Type[] = [];

  constructor(private readonly parameterCount: number) {}

  local(type: Type): number {
    return this.parameterCount + this.locals.push(type) - 1;
  }

  call(target: (...operands: number[]) => number, operands: readonly Code[]): Code {
    if (!this.imports.includes(target))
      this.arities[this.imports.push(target) - 1] = operands.length;
    return [operands, 0x10, unsigned(this.imports.indexOf(target))];
  }

  finish(body: Code): Uint8Array<ArrayBuffer> {
    const { arities, locals, parameterCount } = this;
    const own = unsigned(arities.length);
    const signature = (type: Type, count: number, results: Type[]): Code => [
      SIGNATURE,
      list(new Array(count).fill(type)),
      list(results),
    ];
    const sections: Record<keyof typeof SECTIONS, Code[]> = {
      types: [
        ...arities.map((arity) => signature(Type.Float, arity, [Type.Float])),
        signature(Type.Int, parameterCount, []),
      ],
      imports: [
        [name('host'), name('memory'), KINDS.memory, 0, 0],
        ...arities.map((_, k) => [name('Math'), name(String(k)), KINDS.function, unsigned(k)]),
      ],
      functions: [own],
      exports: [[name('run'), KINDS.function, own]],
      code: [sized([list(locals.map((type) => [1, type])), body, END])],
    };
    const written = Object.entries(SECTIONS).map(([key, id]) => [
      id,
      sized(list(sections[key as keyof typeof SECTIONS])),
    ]);
    return Uint8Array.from(flatten([HEADER, written]));
  }
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40
    ? value & 0x7f
    : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

function list(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

function name(text: string): Code {
  return list(Array.from(text, (character) => character.charCodeAt(0)));
}

function sized(code: Code): Code {
  return list(flatten(code));
}

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') bytes.push(code);
  else for (let k = 0; k < code.length; k++) flatten(code[k], bytes);
  return bytes;
}
