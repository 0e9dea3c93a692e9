import { fitSource } from './fit-source.js';

export const FIT_EXAMPLE = 'Fit to a table';

/** TypeScript modules, which `sharpopt solve` would also take. */
export const EXAMPLES: Readonly<Record<string, string>> = {
  'Rosenbrock in a disc': `import { Model, expr } from 'sharpopt';

const model: Model = new Model();
const x = model.var('x', { start: -1.2 });
const y = model.var('y', { start: -0.8 });
const radius = model.param('radius', 1);
const bend = model.param('bend', 1);

const valley = expr\`\${y} - \${bend} * \${x}^2\`;
const distance = expr\`\${x}^2 + \${y}^2\`;

export default model
  .minimize(expr\`(1 - \${x})^2 + 20 * \${valley}^2\`)
  .lessEqual(distance, radius.pow(2), { name: 'disc' });
`,
  'Nearest point on a wave': `import { Model, expr, sin } from 'sharpopt';

const model = new Model();
const x = model.var('x', { start: -0.8 });
const y = model.var('y', { start: -1.2 });
const east = model.param('east', 1);
const north = model.param('north', 1.6);
const height = model.param('height', 0.8);

export default model
  .minimize(expr\`(\${x} - \${east})^2 + (\${y} - \${north})^2\`)
  .equal(y, height.mul(sin(x.mul(2))), { name: 'wave' });
`,
  'Hanging chain': `import { Model, expr, sum, type Expression } from 'sharpopt';

const links = 40;
const model = new Model();
const slack = model.param('slack', 0.6);
const rise = model.param('rise', 0.3);
const floor = model.param('depth', 0.5).neg();

// Heights at equal steps between two posts, 1 apart.
const h = model.vars('h', links + 1, { start: -0.1 });
const lengths: Expression[] = h.slice(1).map(
  (next, i) => expr\`sqrt(\${links}^-2 + (\${next} - \${h[i]})^2)\`,
);
const energy = sum(lengths, (length, i) =>
  length.mul(h[i].add(h[i + 1]).div(2)),
);
for (const height of h) model.greaterEqual(height, floor);

export default model
  .minimize(energy)
  .equal(h[0], 0, { name: 'left' })
  .equal(h[links], rise, { name: 'right' })
  .equal(sum(lengths), slack.add(1), { name: 'length' });
`,
  'Quickest trip': `import { Model, expr } from 'sharpopt';

const model = new Model();
const distance = model.param('distance', 100);
const limit = model.param('limit', 8);
const drag = model.param('drag', 0.005);

// From rest to rest, under a speed limit.
const duration = model.var('duration', { start: 10, lower: 0 });
const trip = model.trajectory({ to: duration, accuracy: 1e-4 });
const x = trip.state('position', { initial: 0, final: distance });
const v = trip.state('speed', { initial: 0, final: 0 });
const push = trip.control('push', { lower: -2, upper: 1 });
trip.derivative(x, v);
trip.derivative(v, expr\`\${push} - \${drag} * \${v}^2\`);

export default model
  .minimize(duration)
  .lessEqual(v, limit, { name: 'limit' });
`,
  [FIT_EXAMPLE]: fitSource('counts = a * exp(-t / tau) + background'),
};
