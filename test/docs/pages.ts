import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/bundle.js';

export const FENCED = /^( *)(`{3,})(\w*).*\n([^]*?)^\1\2$/gm;

const inDocs = readdirSync(join(root, 'docs'), { recursive: true, encoding: 'utf8' });

export const pages = ['README.md', ...inDocs.map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith('.md') && existsSync(join(root, name)))
  .map((name) => ({ name, text: readFileSync(join(root, name), 'utf8').replaceAll('\r', '') }));

export const examples = pages.flatMap(({ name, text }) =>
  [...text.matchAll(FENCED)]
    .filter((match) => ['ts', 'typescript'].includes(match[3]))
    .map((match) => ({
      page: name,
      place: `${name}:${text.slice(0, match.index).split('\n').length}`,
      code: match[4],
    })),
);
