import { basename } from 'node:path';
import { SharpoptError } from '../../errors.js';
import { quote } from '../../expression/checks.js';
import { FormulaError } from '../../expression/formula/error.js';
import { prepareFit, type FitSteps } from '../../fit/fit.js';
import type { Fit } from '../../fit/found.js';
import { namesIn } from '../../fit/names.js';
import type { FitOptions } from '../../fit/options.js';
import { isSeveral, namesInList, readEquationList } from '../../fit/several/equation-list.js';
import { USUAL_TIME } from '../../fit/several/several.js';
import type { Model } from '../../solve/model.js';
import { readFileBytes, readStreamBytes } from '../../table/files.js';
import type { TableOptions } from '../../table/options.js';
import { readInSteps, type TableColumns } from '../../table/read.js';
import { describeError, ExitCode, inPlainWords, UsageError } from '../failure.js';
import type { FitFlags } from '../fit-flags.js';
import { errorTerminal, print, printError } from '../output.js';
import { checkOutputs } from '../paths.js';
import { Progress } from '../progress.js';
import { fitFields, writeReport } from '../results.js';
import { suggest } from '../suggestion.js';
import { solveUnder, withTimeLeft } from '../watched-solve.js';

const STANDARD_INPUT = '-';

export async function fit(
  file: string,
  formulas: readonly string[],
  flags: FitFlags,
): Promise<ExitCode> {
  const formula = formulas.length > 1 ? formulas : formulas[0];
  const { json, report, start, lower, upper, sigma = [], ...others } = flags;
  const { delimiter, decimal, dates, timeUnit, encoding, names, ...fitOptions } = others;
  const path = file === STANDARD_INPUT ? undefined : file;
  checkOutputs(path, [report]);
  const started = performance.now();
  const progress = new Progress(errorTerminal(), 'fit');
  let found: Fit;
  try {
    const mentioned = mentionedIn(formula, flags);
    const parameters = parametersOf({ start, lower, upper }, mentioned);
    const wanted = [...(mentioned ?? []), ...sigma, ...sigma.flatMap((text) => text.split(/[,=]/))];
    const tableOptions = { delimiter, decimal, dates, timeUnit, encoding, names };
    const data = await load(path, tableOptions, wanted, progress);
    const { stated, steps } = prepareFit(formula, {
      ...withTimeLeft(fitOptions, (performance.now() - started) / 1000),
      data,
      parameters,
      sigma: sigmaOf(sigma, data, isSeveral(formula)),
    });
    for (const warning of stated.warnings) {
      progress.erase();
      printError(`sharpopt: warning: ${describeError(warning)}`);
    }
    found = await run(stated.model, steps, progress);
  } finally {
    progress.close();
  }
  try {
    const title = path ? basename(path) : 'Standard input';
    if (report) await writeReport(report, title, found.model, [found.result], found);
  } finally {
    // A full disk must not cost the answer.
    print(json ? JSON.stringify(fitFields(found)) : found.summary());
  }
  return found.status === 'optimal' ? ExitCode.Success : ExitCode.NotOptimal;
}

/** Absent for a formula with a mistake, which can be explained better once the columns are known. */
function mentionedIn(
  formula: string | readonly string[],
  { initial = {}, time = USUAL_TIME }: FitFlags,
): string[] | undefined {
  try {
    if (!isSeveral(formula)) return namesIn(formula as string);
    return [
      ...namesInList(readEquationList(formula)),
      ...Object.values(initial).flatMap((value) => namesIn(String(value))),
      time,
    ];
  } catch (error) {
    if (error instanceof FormulaError) return undefined;
    throw error;
  }
}

/** A column's name comes first, even if it looks like a number or holds an "=". */
function sigmaOf(
  given: readonly string[],
  data: TableColumns,
  mayBeNamed: boolean,
): FitOptions['sigma'] {
  const read = (text: string): string | number =>
    text.trim() && !Object.hasOwn(data, text) && !Number.isNaN(Number(text)) ? Number(text) : text;
  const isNamed = (text: string): boolean =>
    mayBeNamed && text.includes('=') && !Object.hasOwn(data, text);
  if (!given.some(isNamed)) return given.map(read).at(-1);
  if (!given.every(isNamed))
    throw new UsageError('--sigma must be given once for all equations, or as NAME=… for each.');
  const parts = given.flatMap((text) => text.split(/,(?=[^,=]+=)/));
  return Object.fromEntries(
    parts.map((part) => [
      part.slice(0, part.indexOf('=')).trim(),
      read(part.slice(part.indexOf('=') + 1)),
    ]),
  );
}

function parametersOf(
  given: Pick<FitFlags, 'start' | 'lower' | 'upper'>,
  mentioned: readonly string[] | undefined,
): FitOptions['parameters'] {
  const parameters = new Map<string, Record<string, number>>();
  for (const [key, values = []] of Object.entries(given)) {
    for (const { name, value } of values) {
      if (mentioned && !mentioned.includes(name)) {
        throw new UsageError(
          `--${key}: the formula has no name ${quote(name)}.${suggest(name, mentioned)}`,
        );
      }
      parameters.set(name, { ...parameters.get(name), [key]: value });
    }
  }
  return Object.fromEntries(parameters);
}

async function load(
  path: string | undefined,
  options: TableOptions,
  wanted: readonly string[],
  progress: Progress,
): Promise<TableColumns> {
  const name = path ?? 'standard input';
  try {
    const bytes = await (path ? readFileBytes(path) : readStreamBytes(process.stdin));
    const steps = readInSteps(bytes, options, wanted);
    for (;;) {
      const { done, value } = steps.next();
      if (done) return value;
      progress.tell(`reading ${Math.floor(100 * value)}%`);
    }
  } catch (cause) {
    if (cause instanceof SharpoptError)
      throw new UsageError(`${name}: ${cause.message}`, { cause });
    throw inPlainWords('read', name, cause);
  }
}

async function run(model: Model, steps: FitSteps<Fit>, progress: Progress): Promise<Fit> {
  let step = steps.next();
  while (!step.done) {
    progress.tell(step.value ? 'solving' : 'searching for starts');
    step = step.value ? steps.next(await solveUnder(progress, model, step.value)) : steps.next();
  }
  return step.value;
}
