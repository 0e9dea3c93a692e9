import type { Method } from '../local/method.js';

/** The mark is on the generator, since users spread a method to replace just that. */
const IGNORES_LAYOUT = Symbol('ignores layout');

/** A built-in local method. It never reads `search.problem` or `search.x`. */
export function localMethod(name: string, safeguards: boolean, iterate: Method['iterate']): Method {
  return { name, safeguards, iterate: Object.assign(iterate, { [IGNORES_LAYOUT]: true }) };
}

/** Any other method is promised the user's own variables and constraints, in their order. */
export function takesTransformedProblems(method: Method): boolean {
  return IGNORES_LAYOUT in method.iterate && method.safeguards !== false;
}
