import { exact } from './exact.js';
import { fixedT } from './fixed-t.js';
import { joint } from './joint.js';
import type { Method } from '../local/method.js';
import { phr } from './phr.js';

/** The built-in methods. Only `exact` searches for a global optimum. */
export type MethodName = 'fixed-t' | 'joint' | 'phr' | 'exact';

export const DEFAULT_METHOD: MethodName = 'joint';

/** The built-in methods with their default parameters, by flag. */
export const METHODS: Readonly<Record<MethodName, Method>> = {
  'fixed-t': fixedT(),
  joint: joint(),
  phr: phr(),
  exact: exact(),
};

export const METHOD_NAMES: readonly MethodName[] = Object.keys(METHODS) as MethodName[];
