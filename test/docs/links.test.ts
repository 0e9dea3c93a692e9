import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/bundle.js';
import { FENCED, pages } from './pages.js';

const LINK = /\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)|(?:src|href)="([^"]+)"/gm;

/** GitHub's anchors for a page's headings. */
function anchors(file: string) {
  const prose = readFileSync(file, 'utf8').replace(FENCED, '');
  const slugs = [...prose.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, k) => {
    const repeats = slugs.slice(0, k).filter((earlier) => earlier === slug).length;
    return repeats > 0 ? `${slug}-${repeats}` : slug;
  });
}

function leadsSomewhere(page: string, link: string) {
  const [path, anchor] = decodeURI(link).split('#');
  const file = join(root, path ? join(dirname(page), path) : page);
  return existsSync(file) && (!anchor || !file.endsWith('.md') || anchors(file).includes(anchor));
}

test.each(pages)('the relative links of $name lead somewhere', ({ name, text }) => {
  const prose = text.replace(FENCED, '').replace(/`[^`\n]*`/g, '');
  const links = [...prose.matchAll(LINK)].map((match) => match[1] ?? match[2] ?? match[3]);
  expect(links.filter((link) => !/^\w+:/.test(link) && !leadsSomewhere(name, link))).toEqual([]);
});
