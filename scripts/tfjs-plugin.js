// The package carries the few modules of tfjs-core that tracing needs, which load in a small share of
// the time that all of tfjs takes. Two are replaced, so that this copy leaves a program's own alone.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';

/** A single module of tfjs-core, as opposed to one of its own bundles. */
export const TFJS_MODULE = /tfjs-core[\\/]dist[\\/](?!tf-core)[\w\\/]+\.js$/;

const REPLACEMENTS = {
  // An engine on the global object would be taken over by a full tfjs, and lacks much that it needs.
  'global_util.js': `
    const namespace = { _tfGlobals: new Map() };
    export const getGlobalNamespace = () => namespace;
    export function getGlobal(key, make) {
      if (!namespace._tfGlobals.has(key)) namespace._tfGlobals.set(key, make());
      return namespace._tfGlobals.get(key);
    }`,
  // It would bring in a library of long integers, for hashing strings.
  'hash_util.js': 'export {};',
};

export function readTfjsModule(path) {
  const source = REPLACEMENTS[basename(path)] ?? readFileSync(path, 'utf8');
  return source.replace(/^\/\/# sourceMappingURL=.*$/m, '');
}

/** An esbuild plugin that bundles those modules, even where tfjs-core itself is external. */
export const tfjsPlugin = {
  name: 'tfjs-modules',
  setup(build) {
    build.onResolve({ filter: /^@tensorflow\/tfjs-core\/dist\// }, (args) => {
      return { path: createRequire(args.importer).resolve(args.path), sideEffects: false };
    });
    build.onLoad({ filter: /tfjs-core[\\/]dist[\\/]/ }, ({ path }) =>
      TFJS_MODULE.test(path) ? { contents: readTfjsModule(path) } : undefined,
    );
  },
};
