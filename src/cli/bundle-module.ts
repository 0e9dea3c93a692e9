import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, transform, type BuildFailure, type ImportKind, type Plugin } from 'esbuild';
import type { OnLoadResult, OnResolveResult } from 'esbuild';
import { UsageError } from './failure.js';
import { readSourceText } from './source-text.js';

/** What stack traces call the bundle. */
export const BUNDLE_NAME = 'sharpopt-model';

/** Marks our own call of esbuild's resolver, which would otherwise come back to the plugin. */
const NESTED: symbol = Symbol('nested');

export interface Bundle {
  readonly code: string;
  readonly map: string;
}

/** Joins a module and the user's files that it imports into one that runs from anywhere. */
export async function bundleModule(path: string): Promise<Bundle> {
  const entry = resolve(path);
  try {
    const { outputFiles } = await build({
      entryPoints: [entry],
      outfile: BUNDLE_NAME,
      write: false,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: `node${process.versions.node}`,
      // Node will load the packages, and it knows no `module` condition.
      conditions: [],
      sourcemap: 'external',
      sourcesContent: false,
      logLevel: 'silent',
      banner: {
        js: `var require = (await import('node:module')).createRequire(${JSON.stringify(entry)});`,
      },
      plugins: [runningCopy, packagesInPlace, ownFiles],
    });
    const [map, code] = outputFiles.map(({ text }) => text);
    return { code, map };
  } catch (cause) {
    const [first] = (cause as Partial<BuildFailure>).errors ?? [];
    if (!first) throw cause;
    const { location: at, text } = first;
    const place = at ? `${at.file}:${at.line}:${at.column + 1}` : path;
    throw new UsageError(`${place}: ${text}`, { cause });
  }
}

/** `sharpopt` is this copy, and its ES module even to `require`, so that there is one `Model` class. */
const runningCopy: Plugin = {
  name: 'sharpopt',
  setup(bundler): void {
    const namespace = 'required';
    bundler.onResolve({ filter: /^sharpopt(\/(highs|nl|table|testing))?$/ }, ({ path, kind }) =>
      kind === 'require-call' ? { path, namespace } : external(entryFile(path), kind),
    );
    bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `export * from '${path}';`,
    }));
  },
};

function entryFile(specifier: string): string {
  // A package may ask for itself by name, so this finds the running copy wherever it lies.
  const manifest = createRequire(import.meta.url).resolve('sharpopt/package.json');
  const exported: Record<string, { default: string }> = JSON.parse(
    readFileSync(manifest, 'utf8'),
  ).exports;
  return resolve(dirname(manifest), exported[specifier.replace('sharpopt', '.')].default);
}

/** Packages stay where they are, with their native addons and files. */
const packagesInPlace: Plugin = {
  name: 'packages',
  setup(bundler): void {
    bundler.onResolve({ filter: /^[^./]/ }, async ({ path, pluginData, ...request }) => {
      const { kind, importer, resolveDir } = request;
      if (pluginData === NESTED || kind === 'entry-point') return undefined;
      const found = await bundler.resolve(path, { kind, importer, resolveDir, pluginData: NESTED });
      const isPackage = /[\\/]node_modules[\\/].*\.([cm]?js|node)$/.test(found.path);
      return isPackage ? external(found.path, kind) : undefined;
    });
  },
};

function external(path: string, kind: ImportKind): OnResolveResult {
  return { path: kind === 'require-call' ? path : pathToFileURL(path).href, external: true };
}

/** esbuild itself reads only UTF-8, and knows only lower-case endings. */
const ownFiles: Plugin = {
  name: 'files',
  setup(bundler): void {
    bundler.onLoad({ filter: /\.json$/i, namespace: 'file' }, async ({ path }) => ({
      contents: await readSourceText(path),
      loader: 'json',
    }));
    bundler.onLoad({ filter: /\.[cm]?[jt]s$/i, namespace: 'file' }, async ({ path }) => {
      const contents = await readSourceText(path);
      const loader = /ts$/i.test(path) ? 'ts' : 'js';
      return (await withOwnLocation(path, contents, loader)) ?? { contents, loader };
    });
  },
};

/** A file that looks for its data beside itself must still see where it lies, once bundled. */
async function withOwnLocation(
  path: string,
  source: string,
  loader: 'ts' | 'js',
): Promise<OnLoadResult | undefined> {
  if (!/import\.meta|__dirname|__filename/.test(source)) return undefined;
  const [file, folder] = [JSON.stringify(path), JSON.stringify(dirname(path))];
  const compiled = await transform(source, {
    loader,
    sourcefile: basename(path),
    sourcemap: 'inline',
    define: {
      'import.meta.url': JSON.stringify(pathToFileURL(path).href),
      'import.meta.filename': file,
      'import.meta.dirname': folder,
      __filename: file,
      __dirname: folder,
    },
    // The bundler meets the same syntax error, and knows the file's path.
  }).catch(() => undefined);
  return compiled && { contents: compiled.code, loader: 'js' };
}
