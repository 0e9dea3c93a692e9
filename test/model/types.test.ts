import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/bundle.js';
import { typeFaults } from '../docs/default-project.js';

test('families, tuples and fits are typed in a default project', () => {
  expect(typeFaults([join(root, 'test/model/fixtures/typed.mts')])).toEqual([]);
});
