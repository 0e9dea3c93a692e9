// Fits differential equations, solves a trajectory or runs a controller, several times over.
import { readFileSync } from 'node:fs';
import { expr, fit, Model, type Result } from 'sharpopt';
import { drugLevel } from '../../../models/drug-level.js';
import { balance } from '../../../models/predictive-control.js';
import { seconds, serve } from './job.js';

export interface DynamicsAnswer {
  readonly objective: number;
  readonly runs: readonly { readonly seconds: number; readonly processorSeconds: number }[];
}

export interface LoopAnswer {
  /** Of each tick after the first. */
  readonly seconds: readonly number[];
  readonly steps: readonly number[];
  readonly newMeshes: number;
}

type Job = { repeat: number } & (
  { file: string; name: string } | { rows: number } | { horizon: number } | { tilt: number }
);

function workOf(job: Exclude<Job, { tilt: number }>): () => Result {
  if ('rows' in job) {
    const t = Array.from({ length: job.rows }, (_, k) => (24 * (k + 1)) / job.rows);
    const level = t.map(
      (hour, k) => 18 * (Math.exp(-0.15 * hour) - Math.exp(-1.2 * hour)) + 0.2 * Math.sin(k ** 2),
    );
    return () => drugLevel(t, level).result;
  }
  if ('horizon' in job) {
    return () => {
      const model = new Model();
      const run = model.trajectory({ to: job.horizon });
      const [x, u] = [
        run.state('x', { initial: 0 }),
        run.control('u', { lower: -0.5, upper: 0.5 }),
      ];
      run.derivative(x, expr`${u} - ${x}^3`);
      return model.minimize(run.integral(expr`(${x} - sin(${run.time}))^2 + ${u}^2`)).solve();
    };
  }
  const problems = JSON.parse(readFileSync(job.file, 'utf8'));
  const { equations, data, initial, parameters, sigma } = problems.find(
    ({ name }: { name: string }) => name === job.name,
  );
  return () => fit(equations, { data, initial, parameters, sigma }).result;
}

function loop(tilt: number, ticks: number): LoopAnswer {
  const plans = balance([0, 0, tilt, 0], ticks);
  const meshes = plans.map(({ trajectories }) => String(trajectories?.[0].times));
  return {
    seconds: plans.slice(1).map((plan) => plan.seconds.total),
    steps: plans.slice(1).map((plan) => plan.innerIterations),
    newMeshes: meshes.filter((mesh, k) => k > 0 && mesh !== meshes[k - 1]).length,
  };
}

await serve((job: Job): DynamicsAnswer | LoopAnswer => {
  if ('tilt' in job) return loop(job.tilt, job.repeat);
  const work = workOf(job);
  const runs = Array.from({ length: job.repeat }, () => {
    const [start, used] = [seconds(), process.cpuUsage()];
    const { status, objective } = work();
    const { user, system } = process.cpuUsage(used);
    return {
      objective: status === 'optimal' ? objective : NaN,
      seconds: seconds() - start,
      processorSeconds: (user + system) / 1e6,
    };
  });
  return { objective: runs[0].objective, runs };
});
