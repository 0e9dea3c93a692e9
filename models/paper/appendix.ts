import { expr } from 'sharpopt';
import type { Statement } from './statement.js';

/** The paper's own 14 problems. */
export const appendix: readonly Statement[] = [
  {
    id: 501,
    name: 'p501',
    start: [2],
    optimum: -1.5,
    write: (model, [x1]) =>
      model.minimize(expr`${x1}^2 / 2 - 2 * ${x1}`).equal(expr`${x1} * (${x1} - 1) * (${x1} + 1)`),
  },
  {
    id: 502,
    name: 'p502',
    start: [10],
    optimum: 0,
    write: (model, [x1]) => model.minimize(expr`${x1}^2 / 2`).equal(x1),
  },
  {
    id: 503,
    name: 'p503',
    start: [3, 3],
    optimum: 0,
    write: (model, [x1, x2]) => model.minimize(expr`${x1}^2 + ${x2}^2`).equal(expr`${x1} + ${x2}`),
  },
  {
    id: 504,
    name: 'p504',
    start: [10],
    optimum: 0,
    write: (model, [x1]) =>
      model.minimize(expr`(${x1}^2 - 1)^2`).equal(expr`(${x1}^2 - 1) * (${x1}^2 - 4)`),
  },
  {
    id: 505,
    name: 'p505',
    start: [1, 1, 1],
    optimum: -1,
    write: (model, [x1, x2, x3]) =>
      model.minimize(expr`${x2}^3 + ${x1} * ${x3}^2`).equal(expr`${x1}^2 + ${x2}^2 + ${x3}^2`, 1),
  },
  {
    id: 506,
    name: 'p506',
    start: [10, 10],
    optimum: -Math.SQRT2,
    write: (model, [x1, x2]) =>
      model.minimize(expr`${x1} + ${x2}`).equal(expr`${x1}^2 + ${x2}^2`, 1),
  },
  {
    id: 507,
    name: 'p507',
    start: [-1.5],
    optimum: -1,
    write: (model, [x1]) => model.minimize(x1).equal(expr`${x1}^3 - ${x1}`),
  },
  {
    id: 508,
    name: 'p508',
    start: [100, 1.2],
    optimum: 0,
    write: (model, [x1, x2]) =>
      model.minimize(expr`100 * (${x2} - ${x1}^2)^2 + (1 - ${x1})^2`).equal(expr`${x1} - ${x2}`),
  },
  {
    id: 509,
    name: 'p509',
    start: [3, 3],
    optimum: -108,
    write: (model, [x1, x2]) =>
      model.minimize(expr`-${x1}^2 * ${x2}`).equal(expr`4 * ${x1} * ${x2} + ${x1}^2`, 108),
  },
  {
    id: 510,
    name: 'p510',
    start: [1, 1, 1],
    optimum: -Math.sqrt(14),
    write: (model, [x1, x2, x3]) =>
      model
        .minimize(expr`2 * ${x1} + 3 * ${x2} + ${x3}`)
        .equal(expr`${x1}^2 + ${x2}^2 + ${x3}^2`, 1),
  },
  {
    id: 511,
    name: 'p511',
    start: [1, 1],
    optimum: 0,
    write: (model, [x1, x2]) =>
      model
        .minimize(expr`${x1} + ${x2}`)
        .equal(expr`(${x1} - 1)^2 + ${x2}^2`, 1)
        .equal(expr`(${x1} - 2)^2 + ${x2}^2`, 4),
  },
  {
    id: 512,
    name: 'p512',
    start: [0, 0],
    optimum: -Math.sin(Math.SQRT2),
    write: (model, [x1, x2]) =>
      model.minimize(expr`sin(${x1} + ${x2})`).equal(expr`${x1}^2 + ${x2}^2`, 1),
  },
  {
    id: 513,
    name: 'p513',
    start: [1],
    optimum: 0,
    write: (model, [x1]) => model.minimize(expr`-${x1}^4`).equal(x1),
  },
  {
    id: 514,
    name: 'p514',
    start: [4.9, 0.1],
    optimum: 0.5,
    write: (model, [x1, x2]) => model.minimize(expr`(${x1}^2 + ${x2}^2) / 2`).equal(x1, 1),
  },
];
