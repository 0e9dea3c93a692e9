// Keeps the compiled loops up to date, and puts their calls into the source as it is bundled.
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { join, normalize } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = fileURLToPath(new URL('.', import.meta.url));
const source = join(here, '../../src');
const generated = join(source, 'wasm/generated');
const manifest = join(generated, 'loops.json');

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .sort();

function fingerprint(files) {
  const hash = createHash('sha256');
  for (const file of [...filesIn(here), ...files].filter(existsSync))
    hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

/** Renaming is atomic, so a test run in parallel never reads half a file. */
function replace(path, text) {
  writeFileSync(`${path}.${process.pid}`, text);
  renameSync(`${path}.${process.pid}`, path);
}

/** Returns what to insert into each file. Compiling takes seconds, so it is done only after a change. */
export async function buildLoops() {
  const texts = filesIn(source)
    .filter((file) => file.endsWith('.ts') && !file.includes('generated'))
    .map((file) => [file, readFileSync(file, 'utf8')]);
  const filesWith = (pattern) => texts.flatMap(([file, text]) => (pattern.test(text) ? file : []));
  const marked = filesWith(/^\s*\/\/ @wasm$/m);
  // A class anywhere may override a method that a loop calls.
  const roots = [...marked, ...filesWith(/\bclass\b[^{;]*\b(extends|implements)\b/)];
  const last = existsSync(manifest) ? JSON.parse(readFileSync(manifest, 'utf8')) : undefined;
  if (last && last.fingerprint === fingerprint([...roots, ...last.sources])) return last.insertions;
  const { compileLoops, readProgram } = await import('./compile.js');
  const program = readProgram(roots);
  const { binary, insertions } = compileLoops(program, marked, join(source, 'wasm/arena.ts'));
  const sources = program
    .getSourceFiles()
    .map(({ fileName }) => fileName)
    .filter((file) => !/node_modules|generated/.test(file));
  mkdirSync(generated, { recursive: true });
  replace(
    join(generated, 'loops.ts'),
    `export const LOOPS_BASE64: string = '${Buffer.from(binary).toString('base64')}';\n`,
  );
  replace(
    manifest,
    JSON.stringify({ fingerprint: fingerprint([...roots, ...sources]), sources, insertions }),
  );
  return insertions;
}

let insertions;

/** A file with the calls of its loops, or nothing if it has none. No line moves. */
export async function withLoopCalls(path) {
  const own = (await (insertions ??= buildLoops()))[normalize(path)];
  return own && insert(readFileSync(path, 'utf8'), own);
}

export function insert(source, additions) {
  return additions.reduceRight(
    (text, [at, added]) => text.slice(0, at) + added + text.slice(at),
    source,
  );
}

export const loopsPlugin = {
  name: 'wasm-loops',
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      const contents = await withLoopCalls(path);
      return contents && { contents, loader: 'ts' };
    });
  },
};
