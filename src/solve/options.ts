import type { TrajectoryRecord } from '../dynamics/record.js';
import { OptionError } from '../errors.js';
import type { Calls } from '../external/calls.js';
import type { Method } from '../local/method.js';
import { DEFAULT_METHOD, METHOD_NAMES, METHODS, type MethodName } from '../methods/registry.js';
import type { Iteration } from '../local/history.js';
import type { Settings } from '../local/run.js';
import type { Engine, LinearSettings } from '../search/linear/engine.js';
import {
  BOOLEAN,
  checkSettings,
  COUNT,
  FUNCTION,
  numberRule,
  POSITIVE,
  type Rule,
  type Rules,
} from '../settings.js';
import type { GivenFactors } from '../transform/scaling.js';
import type { Vocabulary } from '../vocabulary.js';

/** An earlier `Result`, or its JSON form. */
export interface WarmStart {
  readonly x: ArrayLike<number>;
  readonly multipliers?: ArrayLike<number>;
  readonly boundMultipliers?: ArrayLike<number>;
  readonly trajectories?: readonly TrajectoryRecord[];
}

/** The options of `solve` and `solveAsync`. */
export interface SolveOptions {
  /** A name, or a method with options of its own. The default is `joint`. */
  readonly method?: MethodName | Method | undefined;
  /** For the scaled optimality test. The default is 1e-8. */
  readonly tolerance?: number | undefined;
  /** Outer iterations, for each start. */
  readonly maxIterations?: number | undefined;
  /** In seconds, compiling included. The default is no limit. */
  readonly timeLimit?: number | undefined;
  /** An earlier result, or its JSON, to start from. */
  readonly warmStart?: WarmStart | undefined;
  /** Called after each outer iteration. */
  readonly onIteration?: ((iteration: Iteration) => void) | undefined;
  /** How many starts to try: the model's own, then random ones. */
  readonly starts?: number | undefined;
  /** For random starts and heuristics. The same seed gives the same result. */
  readonly seed?: number | undefined;
  /** Treats integer and binary variables as continuous. */
  readonly relax?: boolean | undefined;
  /** Another solver for a linear model, with or without integers, such as `await highs()` from `sharpopt/highs`. */
  readonly engine?: Engine | undefined;
  /** Ends the solve with the status `aborted` and the best point so far. */
  readonly signal?: AbortSignal | undefined;
  /** The most calls of each black box's function. The default is no limit. */
  readonly maxEvaluations?: number | undefined;
  /** How many calls of black boxes may be under way under `solveAsync`. The default is 1. */
  readonly concurrency?: number | undefined;
}

export const VOCABULARY: unique symbol = Symbol('vocabulary');
export const GIVEN_FACTORS: unique symbol = Symbol('given factors');
export const IS_STAGE: unique symbol = Symbol('is stage');
export const CALLS: unique symbol = Symbol('calls');

/** What the command and the reader of files add. As symbols, the keys stay out of users' way. */
export interface InternalOptions extends SolveOptions {
  readonly [VOCABULARY]?: Vocabulary;
  readonly [GIVEN_FACTORS]?: GivenFactors;
  /** Whether the solve is on one of a trajectory's meshes. A diagnosis, or splitting its many variables, would only cost time. */
  readonly [IS_STAGE]?: boolean;
  /** For solves that share their calls of black boxes, as those of one fit do. */
  readonly [CALLS]?: Calls;
}

const DEFAULT_TOLERANCE = 1e-8;
/** Solves need tens of outer iterations; the rest is room for slow ones that still progress. */
const DEFAULT_MAX_ITERATIONS = 1000;

const COUNT_OR_INFINITY: Rule = numberRule(
  COUNT.expected,
  (value) => value === Infinity || COUNT.accepts(value),
);

function has(value: unknown, key: string, type: string): boolean {
  return typeof value === 'object' && value !== null && typeof Reflect.get(value, key) === type;
}

/** @internal */
export const SOLVE_RULES: Rules<SolveOptions> = {
  method: {
    expected: 'the name of a method, or an object with a name and an iterate generator',
    accepts: (value): boolean =>
      typeof value === 'string' ||
      (has(value, 'name', 'string') && has(value, 'iterate', 'function')),
  },
  tolerance: POSITIVE,
  maxIterations: numberRule(
    'a whole number, 0 or more',
    (value) => value >= 0 && Math.floor(value) === value,
  ),
  timeLimit: numberRule('a number of seconds, 0 or more', (value) => value >= 0),
  warmStart: {
    expected: 'an earlier result',
    accepts: (value): boolean => has(value, 'x', 'object'),
  },
  onIteration: FUNCTION,
  starts: COUNT,
  seed: numberRule('a whole number', Number.isInteger),
  relax: BOOLEAN,
  engine: {
    expected: 'an engine, such as await highs() from sharpopt/highs',
    accepts: (value): boolean => has(value, 'name', 'string') && has(value, 'solve', 'function'),
  },
  signal: {
    expected: 'an AbortSignal',
    accepts: (value): boolean => has(value, 'aborted', 'boolean'),
  },
  maxEvaluations: COUNT_OR_INFINITY,
  concurrency: COUNT_OR_INFINITY,
};

export function readOptions(
  options: InternalOptions,
): Settings & LinearSettings & Pick<SolveOptions, 'warmStart' | 'signal' | 'relax'> {
  checkSettings<SolveOptions>('solve', options, SOLVE_RULES);
  return {
    method: methodFor(options.method ?? DEFAULT_METHOD),
    tolerance: options.tolerance ?? DEFAULT_TOLERANCE,
    maxIterations: options.maxIterations ?? DEFAULT_MAX_ITERATIONS,
    timeLimit: options.timeLimit ?? Infinity,
    warmStart: options.warmStart,
    onIteration: options.onIteration,
    starts: options.starts,
    seed: options.seed ?? 0,
    relax: options.relax,
    engine: options.engine,
    isMethodNamed: options.method !== undefined,
    signal: options.signal,
    vocabulary: options[VOCABULARY],
    givenFactors: options[GIVEN_FACTORS],
    isStage: options[IS_STAGE],
  };
}

function methodFor(method: MethodName | Method): Method {
  if (typeof method !== 'string') return method;
  if (Object.hasOwn(METHODS, method)) return METHODS[method];
  throw new OptionError(
    `There is no method ${JSON.stringify(method)}. Choose from ${METHOD_NAMES.join(', ')}.`,
  );
}
