import { ModelError } from '../errors.js';
import { quote } from '../expression/checks.js';
import { findBlackBox, refuseBlackBox } from '../expression/external.js';
import { subjectOf } from '../external/answers.js';
import { Calls, type CallLimits } from '../external/calls.js';
import type { BoxedProblem } from '../external/problem.js';
import { isGlobal } from '../methods/global-method.js';
import { blackBoxOf } from '../model/definition.js';
import type { Snapshot } from '../model/snapshot.js';
import type { ResultFields } from '../result/fields.js';
import type { Journal } from '../search/continuous/journal.js';
import type { SearchSolution } from '../search/solution.js';
import { LIBRARY_VOCABULARY, type Vocabulary } from '../vocabulary.js';
import { CALLS, type InternalOptions } from './options.js';

/** More inputs than this would bury the error. The result holds them all. */
const INPUTS_SHOWN = 20;

/** Each solve starts with no answers, since a function may read data that has changed since the last. */
export function beginCalls(
  problem: BoxedProblem,
  journal: Journal,
  { maxEvaluations = Infinity, concurrency = 1, [CALLS]: calls = new Calls() }: InternalOptions,
  waitFor: CallLimits['waitFor'],
): void {
  const { clock, settings } = journal;
  if (isGlobal(settings.method)) refuseBlackBox(blackBoxOf(problem.definition), 'The method exact');
  if (settings.engine) refuseBlackBox(blackBoxOf(problem.definition), settings.engine.name);
  for (const { choice, body, name } of problem.definition.constraints) {
    const box = choice && findBlackBox(() => [body]);
    if (!box) continue;
    throw new ModelError(
      `The choice ${quote(name)} compares the black box ${quote(box.name)}. Hold a variable equal to its output, and compare that.`,
    );
  }
  journal.calls = calls;
  problem.begin(calls, { maxEvaluations, concurrency, clock, waitFor });
}

/** Adds what the calls know of the ending, which a search sees only as a limit. */
export function endCalls(
  problem: BoxedProblem,
  searched: SearchSolution,
  { resume }: Vocabulary = LIBRARY_VOCABULARY,
): {
  found: SearchSolution & Pick<ResultFields, 'evaluations' | 'failedInputs'>;
  calls: Calls;
  expanded: Snapshot;
} {
  const { calls, limits } = problem;
  const { request, thrown } = calls.interruption ?? {};
  const kept = { calls, expanded: problem.expandedAt(searched.x) };
  calls.isClosed = calls.interruption !== undefined && Number.isNaN(searched.objective);
  problem.begin(new Calls(), undefined);
  const found = { ...searched, evaluations: calls.count };
  if (!request) return { found, ...kept };
  const best = Number.isNaN(found.objective) ? 'the start' : 'the best so far';
  if (!thrown) {
    const message = `${subjectOf(request)} has used up its ${limits?.maxEvaluations} calls, and the point is ${best}. Raise maxEvaluations${resume ? `, or ${resume}` : ''}.`;
    return { found: { ...found, status: 'iteration-limit', isGlobal: false, message }, ...kept };
  }
  const failedInputs = Array.from(request.inputs);
  const shown = failedInputs.slice(0, INPUTS_SHOWN).join(', ');
  const more = failedInputs.length > INPUTS_SHOWN ? ', …' : '';
  const reason = thrown.error instanceof Error ? thrown.error.message : String(thrown.error);
  const message = `${subjectOf(request)} threw at the inputs [${shown}${more}]: ${reason.replace(/\.$/, '')}. The point is ${best}. Return NaN where the function has no value, and the search will go around it.`;
  return {
    found: { ...found, status: 'evaluation-error', isGlobal: false, message, failedInputs },
    ...kept,
  };
}
