import { ModelError } from '../errors.js';
import type { Parameter } from '../expression/symbols.js';
import type { Model } from '../solve/model.js';
import { UsageError } from './failure.js';
import { suggest } from './suggestion.js';

/** What one `--set` asks for. */
export interface ParameterValue {
  readonly name: string;
  readonly value: number;
}

/** Splits at the last `=`, since a parameter's keys may hold one and a number cannot. */
export function parseParameterValue(text: string, flag: string = '--set'): ParameterValue {
  const at = text.lastIndexOf('=');
  const [name, number] = [text.slice(0, Math.max(at, 0)).trim(), text.slice(at + 1).trim()];
  if (name !== '' && number !== '' && Number.isFinite(Number(number))) {
    return { name, value: Number(number) };
  }
  throw new UsageError(
    `${flag} must be NAME=VALUE with a finite number, but is ${JSON.stringify(text)}.`,
  );
}

export function setParameters(model: Model, values: readonly ParameterValue[]): void {
  for (const { name, value } of values) findParameter(model, name).set(value);
}

function findParameter(model: Model, name: string): Parameter {
  try {
    return model.parameter(name);
  } catch (cause) {
    if (!(cause instanceof ModelError)) throw cause;
    const refusal = `--set: the model has no parameter named ${JSON.stringify(name)}.`;
    throw new UsageError(refusal + adviceFor(model, name), { cause });
  }
}

function adviceFor(model: Model, name: string): string {
  if (model.variableIndex(name) !== undefined) return ' That is a variable.';
  const names = model.parameters.map((parameter) => parameter.name);
  if (names.length === 0) return ' It has none: only a module can declare them, with model.param.';
  const member = names.find((known) => known.startsWith(`${name}[`));
  return member ? ` Set each by itself, such as ${JSON.stringify(member)}.` : suggest(name, names);
}
