import { LOCAL_OPTIMUM } from './messages.js';
import type { Finding } from './proposal.js';

/** What is known of a model with its integers relaxed. */
export type Shape = 'linear' | 'convex' | 'unknown';

export interface Reach {
  readonly isGlobal: boolean;
  readonly message: string;
}

/** How far the claim of a local search reaches. In a convex model, what holds near a point holds everywhere. */
export function reachOf({ status, message, isProved }: Finding, findShape: () => Shape): Reach {
  if (status !== 'optimal' && status !== 'infeasible') return { isGlobal: false, message };
  if (isProved)
    return { isGlobal: true, message: `${message} There is no feasible point anywhere.` };
  const shape = findShape();
  if (status === 'infeasible')
    return { isGlobal: shape !== 'unknown', message: `${message} ${infeasibleReach(shape)}` };
  if (shape === 'unknown') return { isGlobal: false, message };
  const found = message.replace(LOCAL_OPTIMUM, 'Found the global optimum');
  return {
    isGlobal: true,
    message: `${found} The model is ${shape}, so no other point is better.`,
  };
}

function infeasibleReach(shape: Shape): string {
  return shape === 'unknown'
    ? 'If the model is not convex, another start may still find a point.'
    : `The model is ${shape}, so it has no feasible point anywhere.`;
}
