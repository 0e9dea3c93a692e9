import { expect, test } from 'vitest';
import { readNl } from '../../../src/nl/browser.js';
import { objectiveFile } from '../fixtures.js';

const namesWith = (files) => readNl(objectiveFile('v0'), files).variables.map(({ name }) => name);

test('empty name files stand for none', () => {
  expect(namesWith({ row: '', col: '\ufeff\r\n' })).toEqual(['_x0', '_x1']);
});

test('names in a Windows code page stay apart', () => {
  expect(namesWith({ col: Buffer.from('Bär\nBür\n', 'latin1') })).toEqual(['Bär', 'Bür']);
});
