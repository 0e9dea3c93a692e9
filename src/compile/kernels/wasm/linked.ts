import type { Arena, Argument, Exports } from '../../../wasm/arena.js';
import { compileWasm } from '../../../wasm/host.js';
import type { Code, ModuleWriter } from './encoding.js';

/** A kernel in WebAssembly. It is compiled once, and linked to each arena that it runs in. */
export class WasmKernel {
  private readonly module: WebAssembly.Module | undefined;
  private readonly imports: object;
  private readonly instances: WeakMap<Arena, Exports[string]> = new WeakMap();

  constructor(writer: ModuleWriter, body: Code) {
    this.module = compileWasm(writer.finish(body));
    this.imports = { ...writer.imports };
  }

  /** Returns false if it could not run. */
  run(arena: Arena, values: Argument[]): boolean {
    if (!this.module) return false;
    let instance = this.instances.get(arena.root);
    if (!instance)
      this.instances.set(arena.root, (instance = arena.link(this.module, this.imports).run));
    return arena.call(instance, values);
  }
}
