import { describe, expect, it } from 'vitest';
import { expr, Model, sum } from 'sharpopt';
import { modelOf } from '../../solve/support.js';

const structureOf = (statement) => modelOf(statement).compile().structure;
const decades = (values) => Array.from(values, (value) => Math.round(Math.log10(value)) + 0);

describe('magnitudes', () => {
  it('follow from the terms of sums and the arguments of functions', () => {
    const variables = { a: {}, t: {}, idle: {} };
    const { variables: sizes } = structureOf({
      variables,
      minimize: '(a*exp(-1e-9/t) - 1e4)^2',
    }).sizes();
    expect(decades(sizes)).toEqual([4, -9, NaN]);
  });

  it('pass from row to row', () => {
    const constraints = [
      ['h*oh', '==', '1e-14'],
      ['h', '==', '1e4*oh'],
    ];
    const { variables, rows } = structureOf({ variables: { h: {}, oh: {} }, constraints }).sizes();
    expect(decades(variables)).toEqual([-5, -9]);
    expect(decades(rows)).toEqual([-14, -5]);
  });

  it('count from the start, so that an offset drops out', () => {
    const structure = structureOf({ variables: { x: { start: 1e7 + 10 } }, minimize: '(x-1e7)^4' });
    expect(decades(structure.scalesAt(Float64Array.of(1e7 + 10), false).variables)).toEqual([1]);
    expect(decades(structure.sizes().variables)).toEqual([7]);
  });

  it('ignore a computed zero', () => {
    const minimize = '(x-100)^2 + (x-200)^2 + (x-1e-17)^2';
    expect(decades(structureOf({ variables: { x: {} }, minimize }).sizes().variables)).toEqual([2]);
  });

  it('follow a parameter', () => {
    const model = new Model();
    const target = model.param(1e3);
    model.minimize(expr`(${model.var()} - ${target})^2`);
    expect(decades(model.compile().structure.sizes().variables)).toEqual([3]);
    target.set(1e-6);
    expect(decades(model.compile().structure.sizes().variables)).toEqual([-6]);
  });

  it.each([
    [2, NaN],
    [1e-9, -9],
  ])('of a large model with limits of %s are 10^%s', (limit, decade) => {
    const model = new Model();
    const x = model.vars('x', 1000);
    model.minimize(sum(x));
    x.slice(1).forEach((item, j) => model.greaterEqual(item.add(x[j]), limit));
    expect(decades(model.compile().structure.sizes().variables)[0]).toBe(decade);
  });
});

describe('a sum of squares', () => {
  const weightsOf = (goal) => {
    const squares = structureOf({ variables: { x: { start: 1 } }, ...goal }).sumOfSquares();
    return squares && [...squares.weights].sort();
  };

  it.each([
    [{ minimize: '2*(exp(x)-1)^2 + (x-2)^2/4 + 7' }, [0.25, 2]],
    [{ minimize: '3*sqrt((exp(x)^2 + x^2)/2)' }, [1.5, 1.5]],
    [{ maximize: '-5*log(exp(x)^2 + x^2)' }, [5, 5]],
    [{ minimize: '(x-1)^2 + (x-2)^2' }, [1, 1]],
    [{ minimize: 'exp(x)^2 - x^2' }, undefined],
    [{ minimize: 'exp(x)^2 + x' }, undefined],
    [{ maximize: 'exp(x)^2 + x^2' }, undefined],
  ])('in %j has the weights %j', (goal, weights) => {
    expect(weightsOf(goal)).toEqual(weights);
  });

  it('is one only while its parameters keep the weights positive', () => {
    const model = new Model();
    const [x, weight] = [model.var(), model.param(3)];
    model.minimize(expr`${weight} * sin(${x})^2`);
    expect([...model.compile().structure.sumOfSquares().weights]).toEqual([3]);
    weight.set(-3);
    expect(model.compile().structure.sumOfSquares()).toBeUndefined();
  });
});
