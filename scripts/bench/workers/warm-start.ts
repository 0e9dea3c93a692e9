import type { Result } from 'sharpopt';
import { oscillatorControl } from '../../../models/benchmarks/oscillator-control.js';
import { serve } from './job.js';

interface Solve {
  readonly status: string;
  readonly objective: number;
  readonly steps: number;
}

export interface WarmAnswer {
  readonly cold: Solve;
  readonly warm: Solve;
}

function brief({ status, objective, innerIterations }: Result): Solve {
  return { status, objective, steps: innerIterations };
}

await serve(({ intervals, change }: { intervals: number; change: number }): WarmAnswer => {
  const { model, initialPosition } = oscillatorControl(intervals);
  const before = model.solve();
  initialPosition.set(initialPosition.value * (1 + change));
  return { warm: brief(model.solve({ warmStart: before })), cold: brief(model.solve()) };
});
