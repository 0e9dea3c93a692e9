import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { compileLoops, readProgram } from '../../scripts/loops/compile.js';
import { insert } from '../../scripts/loops/plugin.js';
import { Arena, memory, within } from '../../src/wasm/arena.js';

/** Reads the sources as files of one program, and returns a function that compiles the one at an index. */
export function compilerFor(sources: string[]) {
  const folder = mkdtempSync(join(tmpdir(), 'sharpopt-loops-'));
  const files = sources.map((_, k) => join(folder, `source${k}.ts`));
  files.forEach((file, k) => writeFileSync(file, `${sources[k]}\nexport {};\n`));
  const program = readProgram(files);
  rmSync(folder, { recursive: true });
  return (k: number) => {
    const { binary, insertions } = compileLoops(program, [files[k]], join(folder, 'arena.ts'));
    // The first insertion imports the arena.
    return { binary, text: insert(sources[k], insertions[files[k]].slice(1)) };
  };
}

/**
 * Compiles a source, and returns two ways to call a function that it exports. Each works on copies of the
 * arrays, and gives the result and the arguments afterwards.
 */
export function compiled(source: string) {
  const { binary, text } = compilerFor([source])(0);
  const module = new WebAssembly.Module(binary);
  const [plain, withCalls] = [source, text].map(load);
  const pages = new WebAssembly.Memory({ initial: 1 });
  const call = (target, values, copy) => {
    const copies = values.map((value) => (ArrayBuffer.isView(value) ? copy(value) : value));
    return { result: target(...copies), values: copies };
  };
  return {
    inJavaScript: (name, values, copy = (array) => array.slice()) =>
      call(plain[name], values, copy),
    inArena(name, values) {
      new Uint8Array(pages.buffer).fill(0);
      const arena = new Arena(pages, module);
      let isCompiled = false;
      arena.run = (...given) => {
        const results = Arena.prototype.run.apply(arena, given);
        isCompiled = results !== undefined;
        return results;
      };
      const outcome = within(arena, () =>
        call(withCalls[name], values, (array) => {
          const copy = arena.allocate(array.constructor, array.length);
          copy.set(array);
          return copy;
        }),
      );
      return { outcome, isCompiled };
    },
  };
}

function load(source: string) {
  const module = { exports: {} };
  const { code } = transformSync(source, { loader: 'ts', format: 'cjs' });
  new Function('module', '$memory', code)(module, memory);
  return module.exports;
}

/** Arrays as lists of numbers, so that `toEqual` tells 0 from −0, and takes all NaNs as one. */
export function asNumbers({ result, values }) {
  return { result, values: values.map((v) => (ArrayBuffer.isView(v) ? Array.from(v) : v)) };
}
