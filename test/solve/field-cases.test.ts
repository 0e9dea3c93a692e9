import { describe, it } from 'vitest';
import cases from './field-cases.json';
import { expectCase, LOCAL_METHODS, modelOf } from './support.js';

describe.each(LOCAL_METHODS)('%s', (method) => {
  it.each(cases)('answers $name', (fieldCase) => {
    expectCase(modelOf(fieldCase).solve({ method }), fieldCase.expect);
  });
});
