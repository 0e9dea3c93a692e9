import { ModelError, OptionError } from '../../errors.js';
import { quote } from '../../expression/checks.js';
import { Column } from '../../expression/column.js';
import { ifElse } from '../../expression/conditions.js';
import type { Expression } from '../../expression/expression.js';
import { isRecord } from '../../expression/family.js';
import { CALLEES } from '../../expression/formula/calls.js';
import { parse } from '../../expression/formula/formulas.js';
import type { Scope } from '../../expression/formula/run.js';
import { Total } from '../../expression/total.js';
import { topologicalOrder } from '../../expression/traverse.js';
import type { ModelBuilder } from '../../model/builder.js';
import { asTyped, type FitData } from '../data.js';
import type { Equation } from '../formula.js';
import { isNearly, namesIn } from '../names.js';
import type { FitOptions } from '../options.js';
import { Dynamics } from './dynamics.js';
import { namesInList, readEquationList, type WrittenEquation } from './equation-list.js';
import { StackedRows } from './rows.js';

export const USUAL_TIME = 't';

/** Several equations as one, over a table that has a row for each measurement. */
export interface Stack {
  readonly equation: Equation;
  readonly sigma: Expression | undefined;
  readonly rows: StackedRows;
  /** By name: each state, and the right of each plain equation. */
  readonly outputs: ReadonlyMap<string, Expression>;
  /** The names of those that the data observe, in the order of the rows. */
  readonly observed: readonly string[];
  readonly dynamics: Dynamics | undefined;
}

/** The equations of a fit that has several, or a differential one. It sorts their names, and then builds them. */
export class Several {
  /** The names that are to be fitted, in the order in which they appear. */
  readonly parameters: readonly string[];
  readonly warnings: string[] = [];
  private readonly equations: readonly WrittenEquation[];
  private readonly states: readonly string[];
  private readonly observed: readonly WrittenEquation[];
  /** The names that stand for the time. The first is its column's. */
  private readonly clocks: readonly string[];

  constructor(
    formula: unknown,
    private readonly data: FitData,
    private readonly options: FitOptions,
  ) {
    const { initial = {}, time = USUAL_TIME, parameters = {}, sigma } = options;
    const equations = (this.equations = readEquationList(formula));
    const declared = Object.keys(parameters);
    this.states = equations.filter(({ kind }) => kind === 'rate').map(({ name }) => name);
    checkStates(this.states, options);
    const mayBeTime = !data.names.includes(USUAL_TIME) && !declared.includes(USUAL_TIME);
    const defined = equations.map(({ name }) => name);
    this.clocks =
      this.states.length === 0
        ? []
        : mayBeTime && !defined.includes(USUAL_TIME)
          ? [time, USUAL_TIME]
          : [time];
    if (this.states.length > 0 && !data.names.includes(time)) {
      throw new ModelError(
        `The data has no column ${quote(time)} for the time. Name another with --time (the option time). ${data.describeColumns()}`,
      );
    }
    const clash = defined.find((name) => declared.includes(name) || this.clocks.includes(name));
    if (clash)
      throw new ModelError(
        `${quote(clash)} has an equation, so it cannot be a parameter or the time too.`,
      );
    this.observed = equations.filter(
      ({ name, kind }) => kind === 'other' || data.names.includes(name),
    );
    if (this.observed.length === 0) {
      throw new ModelError(
        `No column is named like the left of an equation (${defined.map(asTyped).join(', ')}), so nothing is observed. ${data.describeColumns()}`,
      );
    }
    const ofInitial = Object.values(initial).flatMap((value) =>
      typeof value === 'string' ? namesIn(value) : [],
    );
    const named = [...new Set([...namesInList(equations, data.names), ...ofInitial])];
    const taken = new Set([...defined, ...this.clocks, ...data.names]);
    this.parameters = named.filter(
      (name) => !taken.has(name) && (name !== 'pi' || declared.includes(name)),
    );
    const call = this.parameters.find((name) => CALLEES.has(name) && !declared.includes(name));
    if (call)
      throw new ModelError(
        `To call the function, write ${call}(…). For a parameter, choose another name.`,
      );
    const unused = declared.find((name) => !named.includes(name));
    if (unused)
      throw new ModelError(`The equations of fit do not use the parameter ${quote(unused)}.`);
    this.warnOfSlips(named, declared, ofInitial);
    const bare = isRecord(sigma)
      ? this.observed.filter(({ name }) => !Object.hasOwn(sigma, name))
      : [];
    for (const { name } of bare)
      this.warnings.push(`${quote(name)} has no sigma, so it is taken as 1.`);
  }

  /** `parameters` holds the model's variables. */
  build(model: ModelBuilder, parameters: Scope, freeName: (wish: string) => string): Stack {
    const { equations, observed, options, clocks } = this;
    const rows = new StackedRows(
      this.data,
      observed.map((equation) => ({ equation, needs: this.needsOf(equation) })),
      options,
    );
    if (rows.values.length === 0) throw new ModelError('The observed columns hold no number.');
    const column = (wish: string, cells: readonly number[]): Column =>
      model.column(freeName(wish), cells);
    const choices = column('equation', rows.choices);
    const dynamics =
      this.states.length > 0 ? new Dynamics(model, rows, clocks[0], options) : undefined;
    const scope: Scope = { ...parameters };
    const lazily = (name: string, make: () => Expression): void => {
      let value: Expression | undefined;
      Object.defineProperty(scope, name, { configurable: true, get: () => (value ??= make()) });
    };
    for (const name of this.data.names)
      lazily(name, () => dynamics?.input(name) ?? model.column(name, rows.stacked(name)));
    for (const name of clocks) lazily(name, () => dynamics?.trajectory.time as Expression);
    for (const { name, kind, right } of equations) {
      if (kind === 'definition') lazily(name, () => parseRight(right, scope));
      if (kind === 'rate')
        lazily(
          name,
          () =>
            dynamics?.state(
              name,
              parameters,
              observed.findIndex((each) => each.name === name),
            ) as Expression,
        );
    }
    for (const name of this.states) void scope[name];
    const outputs = new Map(
      equations.map(({ name, kind, right }) => [
        name,
        kind === 'other' ? parseRight(right, scope) : (scope[name] as Expression),
      ]),
    );
    for (const { name, kind, right } of equations)
      if (kind === 'rate')
        dynamics?.trajectory.derivative(scope[name] as Expression, parseRight(right, scope));
    const each = observed.map(({ name }) => outputs.get(name) as Expression);
    const predicted =
      dynamics?.observe(
        choices,
        observed.map(({ name }) => name),
        each,
      ) ?? each.reduceRight((rest, output, k) => ifElse([choices, '==', k], output, rest));
    const values = column('observed', rows.values);
    this.warnings.push(...(dynamics?.warnings ?? []));
    return {
      equation: { observed: values, predicted, residual: values.sub(predicted) },
      sigma: options.sigma === undefined ? undefined : column('sigma', rows.sigmas),
      observed: observed.map(({ name }) => name),
      ...{ rows, outputs, dynamics },
    };
  }

  /** The columns that an equation reads in each of its rows, through any definitions. */
  private needsOf(equation: WrittenEquation): string[] {
    for (const each of this.equations) this.columnsUnder(each, []);
    return [
      ...this.clocks.slice(0, 1),
      ...(equation.kind === 'rate' ? [] : this.columnsUnder(equation, [])),
    ];
  }

  private columnsUnder({ name, right }: WrittenEquation, above: readonly string[]): string[] {
    if (above.includes(name)) throw new ModelError(`${quote(name)} is defined in terms of itself.`);
    const names = namesIn(right).flatMap((each) => {
      const equation = this.equations.find((other) => other.name === each);
      if (equation)
        return equation.kind === 'definition' ? this.columnsUnder(equation, [...above, name]) : [];
      return this.data.names.includes(each) ? each : [];
    });
    return [...new Set(names)];
  }

  /** A misspelt state or column would be fitted as a parameter, or leave a column unobserved. */
  private warnOfSlips(
    named: readonly string[],
    declared: readonly string[],
    ofInitial: readonly string[],
  ): void {
    const unused = this.data.names.filter(
      (column) => !named.includes(column) && !this.clocks.includes(column),
    );
    for (const name of this.parameters.filter(
      (each) => !declared.includes(each) && !ofInitial.includes(each),
    )) {
      const meant = [...this.states, ...unused].find(
        (other) => isNearly(name, other) && name.length > 1,
      );
      if (meant)
        this.warnings.push(
          `${quote(name)} is fitted as a parameter. Did you mean ${asTyped(meant)}?`,
        );
    }
    for (const { name } of this.equations.filter((equation) => !this.observed.includes(equation))) {
      const meant = unused.find((column) => isNearly(name, column));
      if (meant)
        this.warnings.push(
          `No column observes ${quote(name)}. Did you mean the column ${asTyped(meant)}?`,
        );
    }
  }
}

/** Refuses a state with no initial value or no equation. */
export function checkStates(
  states: readonly string[],
  { initial = {}, time, from }: FitOptions,
): void {
  const lacking = states.find((name) => !Object.hasOwn(initial, name));
  if (lacking !== undefined) {
    throw new ModelError(
      `The state ${quote(lacking)} has no initial value. Give it a number, or a parameter's name, with --initial (the option initial).`,
    );
  }
  const stray = Object.keys(initial).find((name) => !states.includes(name));
  if (stray !== undefined)
    throw new ModelError(
      `${quote(stray)} has an initial value but no equation such as ${asTyped(stray)}' = ….`,
    );
  if (states.length === 0 && (time ?? from) !== undefined) {
    throw new OptionError(
      "The options time and from are for differential equations, such as y' = -k * y.",
    );
  }
}

function parseRight(text: string, scope: Scope): Expression {
  // Reading the names here keeps a fault in a column's cells from being blamed on the formula.
  for (const name of namesIn(text)) void scope[name];
  const expression = parse(text, scope);
  if (!topologicalOrder([expression]).some((node) => node instanceof Total)) return expression;
  throw new ModelError(
    `A fit of several equations cannot sum over a column, as ${quote(text)} does.`,
  );
}
