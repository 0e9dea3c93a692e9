import type { Conflict } from '../diagnosis/conflict.js';
import type { Freedom } from '../diagnosis/freedom.js';
import type { Sizes } from '../dynamics/draft.js';
import { locate, placeOf } from '../dynamics/mesh.js';
import { NODES } from '../dynamics/radau.js';
import { recordsOf } from '../dynamics/record.js';
import type { Solution } from '../dynamics/solution.js';
import { Template } from '../dynamics/template.js';
import type { Transcription } from '../dynamics/transcription.js';
import { ModelError } from '../errors.js';
import { quote } from '../expression/checks.js';
import { Constant, toExpression, type Expression, type Operand } from '../expression/expression.js';
import { Family } from '../expression/family.js';
import { checkOwner } from '../expression/ownership.js';
import type { Parameter } from '../expression/symbols.js';
import { checkSingle } from '../model/constraints.js';
import type { Constraint } from '../model/definition.js';
import type { Snapshot } from '../model/snapshot.js';
import { checkTimeless } from '../model/trajectory.js';
import {
  Functional,
  Observation,
  Signal,
  signalsIn,
  variablesIn,
} from '../model/trajectory-symbols.js';
import { clamp } from '../problem/vectors.js';
import type { Optimum } from '../search/multistart/optima.js';
import type { ErrorOptions } from '../statistics/errors.js';
import type { MeshFinding } from '../verdict/between-points.js';
import type { ResultFields } from './fields.js';
import { Result } from './result.js';

/** A time may lie this share of the duration beyond an end, as one that was computed does. */
const END_ROUNDING = 1e-9;

/** Where the search over meshes ended. */
export interface Outcome extends MeshFinding {
  /** Of the last solve, on the last transcription. */
  readonly inner: Result;
  readonly transcription: Transcription;
  readonly solution: Solution;
  readonly sizes: Sizes;
  readonly optima?: readonly Optimum[];
}

/** The result of a model with trajectories, in that model's own variables and constraints. */
export class TrajectoryResult extends Result {
  readonly #outcome: Outcome;

  constructor(
    outcome: Outcome,
    written: Snapshot,
    effort: Pick<ResultFields, 'history' | 'innerIterations' | 'seconds'>,
  ) {
    const { inner, transcription, solution, status, message, isGlobal, optima } = outcome;
    const { length } = written.start;
    const rows = written.definition.constraints.map((_, i) => transcription.rowsOf(i));
    const isViolated = new Set(inner.origin.violated);
    let frozen: Snapshot | undefined;
    super(
      {
        ...inner,
        ...effort,
        ...{ status, message, isGlobal, optima },
        x: inner.x.slice(0, length),
        boundMultipliers: inner.boundMultipliers.slice(0, length),
        multipliers: rows.map((own) => own.reduce((sum, row) => sum + inner.multipliers[row], 0)),
        iterations: effort.history.length,
        trajectories: recordsOf(solution),
      },
      {
        ...inner.origin,
        written: written.definition,
        get snapshot(): Snapshot {
          return (frozen ??= freeze(solution, {
            ...written,
            integers: inner.origin.snapshot.integers,
          }));
        },
        chosen: new Map(rows.map(([row], i) => [i, inner.origin.chosen?.get(row) ?? []])),
        violated: [...rows.keys()].filter((i) => rows[i].some((row) => isViolated.has(row))),
      },
    );
    this.#outcome = outcome;
  }

  get outcome(): Outcome {
    return this.#outcome;
  }

  override value(given: unknown): never {
    return this.#outcome.inner.value(this.#translate('value()', given)) as never;
  }

  override rows(expression: Expression): number[] {
    const { inner, transcription } = this.#outcome;
    const isObserved = variablesIn([toExpression(expression)]).some(
      (variable) => variable instanceof Observation,
    );
    return isObserved
      ? inner.value(transcription.rows(expression))
      : inner.rows(this.#translate('rows()', expression));
  }

  override sensitivity(given: unknown, parameter: Parameter): never {
    return this.#whenOptimal.sensitivity(
      this.#translate('sensitivity()', given),
      parameter,
    ) as never;
  }

  override standardError(given: unknown, options?: ErrorOptions): never {
    return this.#whenOptimal.standardError(
      this.#translate('standardError()', given),
      options,
    ) as never;
  }

  override covariance(expressions: readonly Operand[], options?: ErrorOptions): number[][] {
    return this.#whenOptimal.covariance(this.#translate('covariance()', expressions), options);
  }

  override conflict(options?: { readonly timeLimit?: number }): Conflict | undefined {
    const found = this.status === 'infeasible' ? this.#outcome.inner.conflict(options) : undefined;
    return found && { ...found, constraints: [...new Set(found.constraints)] };
  }

  override freedom(): Freedom {
    throw new ModelError(
      'freedom() cannot count the degrees of freedom of a model with a trajectory.',
    );
  }

  protected override valuesAt(expression: Expression, times: readonly number[]): number[] {
    const { solution } = this.#outcome;
    checkOwner(expression, this.origin.owner, () => 'the expression given to at()');
    checkSingle(expression, () => 'the expression given to at()');
    const [signal] = signalsIn([expression]);
    if (!signal) return super.valuesAt(expression, times);
    const phase = solution.system.phaseOf(signal);
    const { mesh, span } = solution.paths[phase.position];
    const sample = solution.sampler(phase, expression);
    const slack = END_ROUNDING * span.duration + 4 * Number.EPSILON * Math.abs(span.from);
    return times.map((time) => {
      if (time < span.from - slack || time > span.from + span.duration + slack) {
        throw new ModelError(
          `The trajectory of ${quote(signal.name)} runs from ${span.from} to ${span.from + span.duration}, so it has no value at ${time}.`,
        );
      }
      const share = clamp((time - span.from) / span.duration || 0, 0, 1);
      const k = locate(mesh, share);
      return sample(k, placeOf(mesh[k], share));
    });
  }

  /** A solve on the last mesh may have been optimal where this result is not. */
  get #whenOptimal(): Result {
    this.checkOptimal('A derivative of the solution');
    return this.#outcome.inner;
  }

  /** The same family, over the variables of the mesh. */
  #translate<Given>(call: string, given: unknown): Given & Expression {
    const family = new Family<Operand>(call, given);
    return family.fill((position) => {
      const expression = toExpression(family.items[position]);
      checkOwner(expression, this.origin.owner, () => `the expression given to ${call}`);
      const [signal] = signalsIn([expression]);
      if (signal && call === 'value()')
        throw new ModelError(
          `${quote(signal.name)} has a value at each time. Use at(expression, time).`,
        );
      checkTimeless(expression, call);
      return this.#outcome.transcription.translate(expression);
    }) as Given & Expression;
  }
}

/** The model with its trajectories as numbers. A constraint that holds at all times is taken where it is tightest. */
function freeze(solution: Solution, written: Snapshot): Snapshot {
  const { definition, phaseOfRow } = solution.system;
  const constraints = definition.constraints.map((constraint, i): Constraint => {
    const { body, lower, upper } = constraint;
    const phase = phaseOfRow[i];
    const point = new Float64Array(phase?.signals.length ?? 0);
    if (phase) {
      const sample = solution.sampler(phase, body);
      const [low, high] = [lower, upper].map((limit) =>
        typeof limit === 'number' ? limit : solution.value(limit),
      );
      let least = Infinity;
      solution.paths[phase.position].mesh.forEach((_, k) => {
        for (const place of NODES) {
          const room = Math.min(sample(k, place) - low, high - sample(k, place));
          if (room > least) continue;
          least = room;
          solution.read(phase, k, place, point);
        }
      });
    }
    const frozen = Template.of(body).copy((leaf) => {
      if (leaf instanceof Signal) return new Constant(point[phase?.signals.indexOf(leaf) ?? 0]);
      return leaf instanceof Functional ? new Constant(solution.value(leaf)) : leaf;
    });
    return { ...constraint, name: constraint.name, body: frozen };
  });
  return { ...written, definition: { ...definition, constraints, objective: undefined } };
}
