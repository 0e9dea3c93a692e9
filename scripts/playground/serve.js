// Serves the playground on loopback, built from source in memory: npm run playground [-- PORT]
import { pathToFileURL } from 'node:url';
import { context } from 'esbuild';
import { root, SOURCE_PLUGINS } from '../bundle.js';

const HOST = '127.0.0.1';

/** Without a port, takes the first free one from 8000. */
export async function servePlayground(port) {
  const builder = await context({
    absWorkingDir: root,
    entryPoints: {
      index: 'scripts/playground/index.html',
      style: 'scripts/playground/style.css',
      main: 'scripts/playground/main.ts',
      worker: 'scripts/playground/worker.ts',
      // The edited model imports these two, which share their chunks with the worker.
      sharpopt: 'src/index.ts',
      table: 'src/table/browser.ts',
      esbuild: 'esbuild-wasm/esbuild.wasm',
    },
    loader: { '.html': 'copy', '.wasm': 'copy', '.csv': 'text' },
    bundle: true,
    splitting: true,
    format: 'esm',
    target: 'es2022',
    outdir: 'playground',
    write: false,
    plugins: SOURCE_PLUGINS,
  });
  const server = await builder.serve({ host: HOST, port });
  return { url: `http://${HOST}:${server.port}/`, close: () => builder.dispose() };
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const { url } = await servePlayground(process.argv[2] ? Number(process.argv[2]) : undefined);
  console.log(`The playground is at ${url} (Ctrl-C stops it)`);
}
