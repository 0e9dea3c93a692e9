import { expr } from 'sharpopt';
import type { Statement } from './statement.js';

/** The 21 problems that the paper takes from the collection of W. Hock and K. Schittkowski. */
export const hockSchittkowski: readonly Statement[] = [
  {
    id: 6,
    name: 'hs6',
    start: [-1.2, 1],
    optimum: 0,
    write: (model, [x1, x2]) =>
      model.minimize(expr`(1 - ${x1})^2`).equal(expr`10 * (${x2} - ${x1}^2)`),
  },
  {
    id: 7,
    name: 'hs7',
    start: [2, 2],
    optimum: -Math.sqrt(3),
    write: (model, [x1, x2]) =>
      model.minimize(expr`log(1 + ${x1}^2) - ${x2}`).equal(expr`(1 + ${x1}^2)^2 + ${x2}^2`, 4),
  },
  {
    id: 8,
    name: 'hs8',
    start: [2, 1],
    optimum: -1,
    write: (model, [x1, x2]) =>
      model
        .minimize(-1)
        .equal(expr`${x1}^2 + ${x2}^2`, 25)
        .equal(expr`${x1} * ${x2}`, 9),
  },
  {
    id: 9,
    name: 'hs9',
    start: [0, 0],
    optimum: -0.5,
    write: (model, [x1, x2]) =>
      model
        .minimize(expr`sin(pi * ${x1} / 12) * cos(pi * ${x2} / 16)`)
        .equal(expr`4 * ${x1} - 3 * ${x2}`),
  },
  {
    id: 26,
    name: 'hs26',
    start: [-2.6, 2, 2],
    optimum: 0,
    write: (model, [x1, x2, x3]) =>
      model
        .minimize(expr`(${x1} - ${x2})^2 + (${x2} - ${x3})^4`)
        .equal(expr`(1 + ${x2}^2) * ${x1} + ${x3}^4`, 3),
  },
  {
    id: 27,
    name: 'hs27',
    start: [2, 2, 2],
    optimum: 0.04,
    write: (model, [x1, x2, x3]) =>
      model
        .minimize(expr`0.01 * (${x1} - 1)^2 + (${x2} - ${x1}^2)^2`)
        .equal(expr`${x1} + ${x3}^2`, -1),
  },
  {
    id: 28,
    name: 'hs28',
    start: [-4, 1, 1],
    optimum: 0,
    write: (model, [x1, x2, x3]) =>
      model
        .minimize(expr`(${x1} + ${x2})^2 + (${x2} + ${x3})^2`)
        .equal(expr`${x1} + 2 * ${x2} + 3 * ${x3}`, 1),
  },
  {
    id: 39,
    name: 'hs39',
    start: [2, 2, 2, 2],
    optimum: -1,
    write: (model, [x1, x2, x3, x4]) =>
      model
        .minimize(expr`-${x1}`)
        .equal(expr`${x2} - ${x1}^3 - ${x3}^2`)
        .equal(expr`${x1}^2 - ${x2} - ${x4}^2`),
  },
  {
    id: 40,
    name: 'hs40',
    start: [0.8, 0.8, 0.8, 0.8],
    optimum: -0.25,
    write: (model, [x1, x2, x3, x4]) =>
      model
        .minimize(expr`-${x1} * ${x2} * ${x3} * ${x4}`)
        .equal(expr`${x1}^3 + ${x2}^2`, 1)
        .equal(expr`${x1}^2 * ${x4} - ${x3}`)
        .equal(expr`${x4}^2 - ${x2}`),
  },
  {
    id: 42,
    name: 'hs42',
    start: [1, 1, 1, 1],
    optimum: 28 - 10 * Math.SQRT2,
    write: (model, [x1, x2, x3, x4]) =>
      model
        .minimize(expr`(${x1} - 1)^2 + (${x2} - 2)^2 + (${x3} - 3)^2 + (${x4} - 4)^2`)
        .equal(x1, 2)
        .equal(expr`${x3}^2 + ${x4}^2`, 2),
  },
  {
    id: 47,
    name: 'hs47',
    start: [2, Math.SQRT2, -1, 2 - Math.SQRT2, 0.5],
    optimum: 0,
    write: (model, [x1, x2, x3, x4, x5]) =>
      model
        .minimize(
          expr`(${x1} - ${x2})^2 + (${x2} - ${x3})^3 + (${x3} - ${x4})^4 + (${x4} - ${x5})^4`,
        )
        .equal(expr`${x1} + ${x2}^2 + ${x3}^3`, 3)
        .equal(expr`${x2} - ${x3}^2 + ${x4}`, 1)
        .equal(expr`${x1} * ${x5}`, 1),
  },
  {
    id: 48,
    name: 'hs48',
    start: [3, 5, -3, 2, -2],
    optimum: 0,
    write: (model, [x1, x2, x3, x4, x5]) =>
      model
        .minimize(expr`(${x1} - 1)^2 + (${x2} - ${x3})^2 + (${x4} - ${x5})^2`)
        .equal(expr`${x1} + ${x2} + ${x3} + ${x4} + ${x5}`, 5)
        .equal(expr`${x3} - 2 * (${x4} + ${x5})`, -3),
  },
  {
    id: 49,
    name: 'hs49',
    start: [10, 7, 2, -3, 0.8],
    optimum: 0,
    write: (model, [x1, x2, x3, x4, x5]) =>
      model
        .minimize(expr`(${x1} - ${x2})^2 + (${x3} - 1)^2 + (${x4} - 1)^4 + (${x5} - 1)^6`)
        .equal(expr`${x1} + ${x2} + ${x3} + 4 * ${x4}`, 7)
        .equal(expr`${x3} + 5 * ${x5}`, 6),
  },
  {
    id: 50,
    name: 'hs50',
    start: [35, -31, 11, 5, -5],
    optimum: 0,
    write: (model, [x1, x2, x3, x4, x5]) =>
      model
        .minimize(
          expr`(${x1} - ${x2})^2 + (${x2} - ${x3})^2 + (${x3} - ${x4})^4 + (${x4} - ${x5})^2`,
        )
        .equal(expr`${x1} + 2 * ${x2} + 3 * ${x3}`, 6)
        .equal(expr`${x2} + 2 * ${x3} + 3 * ${x4}`, 6)
        .equal(expr`${x3} + 2 * ${x4} + 3 * ${x5}`, 6),
  },
  {
    id: 51,
    name: 'hs51',
    start: [2.5, 0.5, 2, -1, 0.5],
    optimum: 0,
    write: (model, [x1, x2, x3, x4, x5]) =>
      model
        .minimize(expr`(${x1} - ${x2})^2 + (${x2} + ${x3} - 2)^2 + (${x4} - 1)^2 + (${x5} - 1)^2`)
        .equal(expr`${x1} + 3 * ${x2}`, 4)
        .equal(expr`${x3} + ${x4} - 2 * ${x5}`)
        .equal(expr`${x2} - ${x5}`),
  },
  {
    id: 52,
    name: 'hs52',
    start: [2, 2, 2, 2, 2],
    optimum: 1859 / 349,
    write: (model, [x1, x2, x3, x4, x5]) =>
      model
        .minimize(
          expr`(4 * ${x1} - ${x2})^2 + (${x2} + ${x3} - 2)^2 + (${x4} - 1)^2 + (${x5} - 1)^2`,
        )
        .equal(expr`${x1} + 3 * ${x2}`)
        .equal(expr`${x3} + ${x4} - 2 * ${x5}`)
        .equal(expr`${x2} - ${x5}`),
  },
  {
    id: 56,
    name: 'hs56',
    start: [
      1,
      1,
      1,
      ...new Array<number>(3).fill(Math.asin(Math.sqrt(1 / 4.2))),
      Math.asin(Math.sqrt(5 / 7.2)),
    ],
    optimum: -3.456,
    write: (model, [x1, x2, x3, x4, x5, x6, x7]) =>
      model
        .minimize(expr`-${x1} * ${x2} * ${x3}`)
        .equal(expr`${x1} - 4.2 * sin(${x4})^2`)
        .equal(expr`${x2} - 4.2 * sin(${x5})^2`)
        .equal(expr`${x3} - 4.2 * sin(${x6})^2`)
        .equal(expr`${x1} + 2 * ${x2} + 2 * ${x3} - 7.2 * sin(${x7})^2`),
  },
  {
    id: 61,
    name: 'hs61',
    start: [0, 0, 0],
    optimum: -143.6461422,
    write: (model, [x1, x2, x3]) =>
      model
        .minimize(
          expr`4 * ${x1}^2 + 2 * ${x2}^2 + 2 * ${x3}^2 - 33 * ${x1} + 16 * ${x2} - 24 * ${x3}`,
        )
        .equal(expr`3 * ${x1} - 2 * ${x2}^2`, 7)
        .equal(expr`4 * ${x1} - ${x3}^2`, 11),
  },
  {
    id: 77,
    name: 'hs77',
    start: [2, 2, 2, 2, 2],
    optimum: 0.24150513,
    write: (model, [x1, x2, x3, x4, x5]) =>
      model
        .minimize(
          expr`(${x1} - 1)^2 + (${x1} - ${x2})^2 + (${x3} - 1)^2 + (${x4} - 1)^4 + (${x5} - 1)^6`,
        )
        .equal(expr`${x1}^2 * ${x4} + sin(${x4} - ${x5}) - 2 * sqrt(2)`)
        .equal(expr`${x2} + ${x3}^4 * ${x4}^2 - 8 - sqrt(2)`),
  },
  {
    id: 78,
    name: 'hs78',
    start: [-2, 1.5, 2, -1, -1],
    optimum: -2.91970041,
    write: (model, [x1, x2, x3, x4, x5]) =>
      model
        .minimize(expr`${x1} * ${x2} * ${x3} * ${x4} * ${x5}`)
        .equal(expr`${x1}^2 + ${x2}^2 + ${x3}^2 + ${x4}^2 + ${x5}^2`, 10)
        .equal(expr`${x2} * ${x3} - 5 * ${x4} * ${x5}`)
        .equal(expr`${x1}^3 + ${x2}^3`, -1),
  },
  {
    id: 79,
    name: 'hs79',
    start: [2, 2, 2, 2, 2],
    optimum: 0.0787768209,
    write: (model, [x1, x2, x3, x4, x5]) =>
      model
        .minimize(
          expr`(${x1} - 1)^2 + (${x1} - ${x2})^2 + (${x2} - ${x3})^2 + (${x3} - ${x4})^4 + (${x4} - ${x5})^4`,
        )
        .equal(expr`${x1} + ${x2}^2 + ${x3}^3 - 2 - 3 * sqrt(2)`)
        .equal(expr`${x2} - ${x3}^2 + ${x4} + 2 - 2 * sqrt(2)`)
        .equal(expr`${x1} * ${x5}`, 2),
  },
];
