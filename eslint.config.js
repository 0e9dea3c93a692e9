import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Imports run one way. Each folder of src/ may import the folders listed for it, and no others. */
const MODELLING = ['wasm', 'operators', 'expression', 'model'];
const COMPILING = [...MODELLING, 'problem', 'autodiff', 'compile'];
const SOLVING = [...COMPILING, 'linalg', 'verdict', 'transform', 'local', 'methods', 'external'];
const LIBRARY = [...SOLVING, 'convexity', 'search', 'diagnosis', 'statistics', 'result', 'solve'];
const LAYERS = {
  wasm: [],
  problem: ['wasm'],
  linalg: ['wasm'],
  operators: [],
  expression: ['operators'],
  model: MODELLING,
  autodiff: [...MODELLING, 'problem'],
  compile: COMPILING,
  interval: COMPILING,
  convexity: [...COMPILING, 'interval', 'verdict'],
  verdict: ['wasm', 'problem'],
  external: [...COMPILING, 'interval', 'convexity', 'verdict'],
  transform: [...COMPILING, 'verdict', 'convexity', 'interval'],
  dynamics: [...COMPILING, 'verdict'],
  sensitivity: [...COMPILING, 'linalg'],
  local: ['wasm', 'problem', 'linalg', 'simplex', 'verdict', 'transform'],
  methods: ['problem', 'verdict', 'local'],
  simplex: [],
  search: [...SOLVING, 'interval', 'convexity', 'simplex'],
  diagnosis: [...COMPILING, 'verdict', 'transform'],
  statistics: [...COMPILING, 'transform', 'sensitivity', 'diagnosis'],
  result: [
    ...COMPILING,
    'external',
    'verdict',
    'local',
    'search',
    'sensitivity',
    'diagnosis',
    'statistics',
    'dynamics',
  ],
  solve: [...LIBRARY, 'dynamics'],
  fit: [...LIBRARY, 'dynamics'],
  table: ['expression'],
  nl: LIBRARY,
  highs: ['search'],
  testing: LIBRARY,
  cli: [...LIBRARY, 'fit', 'table', 'nl', 'highs', 'report'],
  report: [...LIBRARY, 'dynamics', 'fit'],
};

const TFJS = { regex: '^@tensorflow/', message: 'Only src/autodiff imports tfjs.' };
const NODE = {
  regex: `^(node:|(${builtinModules.join('|')})$)`,
  message: "Only the command line and the file helpers use Node's modules.",
};
const ENTRY = { regex: '^sharpopt(/|$)', message: 'Import the module itself, not the package.' };

function importRule(files, layer, { mayUseNode = layer === 'cli' } = {}) {
  const allowed = LAYERS[layer] ?? [];
  const others = Object.keys(LAYERS).filter((name) => name !== layer && !allowed.includes(name));
  const direction = {
    regex: `^(\\.\\.?/)+(${others.join('|')})/`,
    message: `Imports run one way: ${layer} may import ${allowed.join(', ') || 'no other folder'}.`,
  };
  const patterns = [direction, ENTRY];
  if (layer !== 'autodiff') patterns.push(TFJS);
  if (!mayUseNode) patterns.push(NODE);
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  globalIgnores(['dist/', '**/generated/']),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: ['error', 'smart'],
      '@typescript-eslint/no-explicit-any': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': 'error',
      'no-console': 'error',
      // What holds for files outside the folders above.
      'no-restricted-imports': ['error', { patterns: [TFJS, NODE, ENTRY] }],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/**'],
    rules: {
      'no-restricted-globals': ['error', { name: 'process', message: 'Browsers have none.' }],
    },
  },
  Object.keys(LAYERS).map((layer) => importRule(`src/${layer}/**/*.ts`, layer)),
  {
    // AssemblyScript's runtime hooks must have these signatures.
    files: ['src/linalg/assembly/runtime.ts'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { args: 'none' }] },
  },
  importRule('src/nl/files.ts', 'nl', { mayUseNode: true }),
  importRule('src/table/files.ts', 'table', { mayUseNode: true }),
);
