export { assertDerivatives, type DerivativeCounts, type DerivativeOptions } from './derivatives.js';
export { assertEveryMethod, type EveryMethodOptions } from './every-method.js';
export { ModelAssertionError } from './failure.js';
export { assertFeasible } from './feasibility.js';
export { assertKkt, type KktPoint } from './kkt.js';
export type { Point, Values } from './points.js';
export { assertSolution, type ExpectedSolution } from './solution.js';
export type { PointOptions, ToleranceOptions } from './tolerance.js';
