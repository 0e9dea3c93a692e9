import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';

const CORE = '@tensorflow/tfjs-core';

/** tfjs-core ships its gradient rules only as modules that Node cannot load unbundled. */
export const GRADIENT_RULE = /tfjs-core[\\/]dist[\\/]gradients[\\/]\w+\.js/;

/** Private modules whose contents the public entry offers under one name. */
const NAMESPACES = {
  '../ops/broadcast_util': 'backend_util',
  '../ops/axis_util': 'backend_util',
  '../ops/slice_util': 'slice_util',
  '../util': 'util',
};

/**
 * Points a gradient rule's private imports at the public entry. Otherwise a bundle would carry a
 * second copy of tfjs's engine beside the host's.
 */
export function usePublicImports(source) {
  let count = 0;
  return source
    .replace(/^\/\/# sourceMappingURL=.*$/m, '')
    .replace(/^import (?:\* as (\w+)|(\{.*\})) from '(\.\.\/.*)';$/gm, (_, alias, names, path) => {
      const namespace = NAMESPACES[path];
      if (!namespace) return `import ${names ?? `* as ${alias}`} from '${CORE}';`;
      const local = alias ?? `namespace${count++}`;
      const statement = `import { ${namespace} as ${local} } from '${CORE}';`;
      return alias ? statement : `${statement} const ${names} = ${local};`;
    });
}

/** An esbuild plugin that bundles the gradient rules, even where tfjs-core itself is external. */
export const tfjsPlugin = {
  name: 'tfjs-gradient-rules',
  setup(build) {
    build.onResolve({ filter: /^@tensorflow\/tfjs-core\/dist\/gradients\// }, (args) => {
      return { path: createRequire(args.importer).resolve(args.path) };
    });
    build.onLoad({ filter: GRADIENT_RULE }, async ({ path }) => ({
      contents: usePublicImports(await readFile(path, 'utf8')),
    }));
  },
};
