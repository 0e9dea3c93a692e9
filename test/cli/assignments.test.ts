import { expect, test } from 'vitest';
import { parseArguments, parseAssignments } from '../../src/cli/ampl/assignments.js';

const valuesOf = (assignments) =>
  Object.fromEntries(assignments.map(({ key, value }) => [key, value]));

test.each([
  'method=phr time_limit=1e1',
  ' method phr\n\ttime_limit 10 ',
  `method = 'phr' time_limit ="10"`,
  'METHOD=joint Time_Limit= 1D1 method=phr',
])('reads %j', (text) => {
  expect(valuesOf(parseAssignments(text))).toEqual({ method: 'phr', time_limit: 10 });
});

test.each([
  ['version seed=2', { version: 1, seed: 2 }],
  ['version=0 maxit 3 tol=1d-6', { version: 0, max_iterations: 3, tolerance: 1e-6 }],
  ['output_file="My version 1D2" sb=YES', { output_file: 'My version 1D2', sb: 'yes' }],
  ['max_cpu_time=inf time_limit=Infinity', { max_cpu_time: Infinity, time_limit: Infinity }],
  ['option_file_name=""', { option_file_name: '' }],
])('reads %j', (text, values) => expect(valuesOf(parseAssignments(text))).toEqual(values));

test('a path may be one argument with spaces, and any other argument may hold several options', () => {
  expect(
    valuesOf(parseArguments(['output_file=My Files/a.log', 'seed=1 starts=2', 'tol', '1'])),
  ).toEqual({
    output_file: 'My Files/a.log',
    seed: 1,
    starts: 2,
    tolerance: 1,
  });
});

test.each(['seed', 'seed=', 'seed=1.5', '=', '=seed 1', 'method="phr', 'method="a b"', 'seed=1 2'])(
  'refuses %j',
  (text) => expect(() => parseAssignments(text)).toThrow(/must be|no option/),
);

test.each([
  ['linear_slover=ma27', 'Did you mean "linear_solver"?'],
  ['resto.nonsense=1', 'sharpopt -= lists the options'],
  ['mu_strategy tol=1e-6', 'mu_strategy must be given a value'],
  ['linear_solver=ma72', 'linear_solver must be one of ma27,'],
  ['print_level=13', 'print_level must be a whole number from 0 to 12'],
  ['warm_start_init_point=True', 'must be one of yes, no, but is "True"'],
])('refuses %j', (text, cause) => expect(() => parseAssignments(text)).toThrow(cause));
