import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { build, initialize, type BuildFailure, type Plugin } from 'esbuild-wasm';
import * as sharpopt from 'sharpopt';
import type { TableData } from 'sharpopt/table';
import type { Place } from './messages.js';

/** A mistake in the edited source. */
export class SourceError extends Error {
  constructor(
    message: string,
    readonly place: Place | undefined,
  ) {
    super(message);
  }
}

// The user's own frame may lie below many of the library's.
Error.stackTraceLimit = Infinity;

const beside = (file: string): string => new URL(file, location.href).href;
const compilerReady: Promise<void> = initialize({ wasmURL: beside('esbuild.wasm'), worker: false });

/** Lists the library's names, so that the compiler finds a wrong import, and at its line. */
const library: Plugin = {
  name: 'library',
  setup(bundler): void {
    const namespace = 'library';
    bundler.onResolve({ filter: /./ }, ({ path }) => {
      if (path === 'sharpopt' || path === 'sharpopt/table') return { path, namespace };
      if (/^https?:/.test(path)) return { path, external: true };
      return {
        errors: [
          { text: `The playground can import "sharpopt" and "sharpopt/table", but not "${path}".` },
        ],
      };
    });
    bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents:
        path === 'sharpopt'
          ? `export { ${Object.keys(sharpopt).join()} } from '${beside('sharpopt.js')}';`
          : `import { readTable, TableError } from '${beside('table.js')}';
             export { readTable, TableError };
             export const readTableFile = async (path, options) => readTable(globalThis.pastedTable, options);`,
    }));
  },
};

/** Runs a TypeScript module, and returns the model or the fit that it exports. */
export async function evaluate(
  source: string,
  table: TableData,
): Promise<sharpopt.Model | sharpopt.Fit> {
  Object.assign(globalThis, { pastedTable: table });
  const [map, code] = await compile(source);
  const url = URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
  let model: unknown;
  try {
    const { default: exported } = await import(url);
    model = typeof exported === 'function' ? await exported() : exported;
  } catch (error) {
    throw new SourceError(String(error), placeOf(error, url, map));
  } finally {
    URL.revokeObjectURL(url);
  }
  if (model instanceof sharpopt.Model || model instanceof sharpopt.Fit) return model;
  const line = source.split('\n').findIndex((text) => /^\s*export\s+default\b/.test(text)) + 1;
  throw new SourceError(
    'The default export must be a Model, a fit, or a function that returns one.',
    line > 0 ? { line, column: 0 } : undefined,
  );
}

async function compile(source: string): Promise<string[]> {
  await compilerReady;
  try {
    const { outputFiles } = await build({
      stdin: { contents: source, loader: 'ts' },
      outfile: 'model.js',
      write: false,
      bundle: true,
      format: 'esm',
      target: 'es2022',
      sourcemap: 'external',
      logLevel: 'silent',
      plugins: [library],
    });
    return outputFiles.map(({ text }) => text);
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    if (!first?.location) throw error;
    const { line, lineText, column: bytes } = first.location;
    const before = new TextDecoder().decode(new TextEncoder().encode(lineText).subarray(0, bytes));
    throw new SourceError(first.text.replace('library:', ''), { line, column: before.length });
  }
}

/** The innermost place in the source through which an error passed. */
function placeOf(error: unknown, url: string, map: string): Place | undefined {
  const stack = error instanceof Error ? error.stack : undefined;
  const frame = stack?.split(url)[1]?.match(/^:(\d+):(\d+)/);
  if (!frame) return undefined;
  const compiled = { line: Number(frame[1]), column: Number(frame[2]) - 1 };
  const { line, column } = originalPositionFor(new TraceMap(map), compiled);
  return line === null ? undefined : { line, column };
}
