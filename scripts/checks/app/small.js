import { expr, Model } from 'sharpopt';

function attempt(variable, options) {
  const model = new Model();
  const x = model.var('x', { lower: 0, upper: 9, ...variable });
  try {
    return model
      .minimize(expr`(${x} - 2.25)^2`)
      .solve(options)
      .x[0].toFixed(4);
  } catch ({ name, message }) {
    return `${name}: ${message}`;
  }
}

globalThis.outcome = [attempt(), attempt({}, { method: 'exact' }), attempt({ integer: true })];
