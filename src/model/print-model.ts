import type { Choice, Constraint, Limited } from './definition.js';
import type { Snapshot } from './snapshot.js';
import type { Expression } from '../expression/expression.js';
import { printName } from '../expression/layout.js';
import { Op } from '../operators/operators.js';
import { print, printBriefly, type Passage } from '../expression/print.js';
import type { Parameter, Variable } from '../expression/symbols.js';

/** What console.log shows of each section, and of each formula: about a screenful in all. */
const PREVIEW_LINES: number = 20;
const PREVIEW_LENGTH: number = 200;

export function printModel(model: Snapshot): string {
  return print(passageOf(model, Infinity));
}

export function previewModel(model: Snapshot): string {
  return passageOf(model, PREVIEW_LINES)
    .map((part) => (typeof part === 'string' ? part : printBriefly(part, PREVIEW_LENGTH)))
    .join('');
}

function passageOf({ definition, off }: Snapshot, lineLimit: number): Passage {
  const { objective, sense, constraints, variables, parameters, columns } = definition;
  const isOff = new Set(off);
  return [
    objective ? [`${sense}\n  `, objective] : ['find a feasible point'],
    section(
      'subject to',
      constraints.filter(({ dataRow }, i) => !dataRow && !isOff.has(i)),
      constraintLine,
      lineLimit,
    ),
    section(
      'switched off',
      off.map((i) => constraints[i]),
      constraintLine,
      lineLimit,
    ),
    section('variables', variables, variableLine, lineLimit),
    section('parameters', parameters, parameterLine, lineLimit),
    section(
      'columns',
      columns,
      ({ column, length }) => [`${printName(column.name)}, ${length} rows`],
      lineLimit,
    ),
  ].flat();
}

function section<Item>(
  heading: string,
  items: readonly Item[],
  line: (item: Item) => Passage,
  limit: number,
): Passage {
  if (items.length === 0) return [];
  const lines = items.slice(0, limit).flatMap((item: Item): Passage => ['\n  ', ...line(item)]);
  if (items.length > limit) lines.push(`\n  … and ${items.length - limit} more`);
  return [`\n${heading}`, ...lines];
}

function constraintLine(constraint: Constraint): Passage {
  const { name, dataRow, choice } = constraint;
  const label = `${printName(name)}${dataRow === 0 ? ' and on, for each row' : ''}: `;
  return [label, ...(choice ? choiceText(choice) : comparison(constraint))];
}

function choiceText(choice: Choice): Passage {
  const joined = (parts: Passage[], word: string): Passage =>
    parts.flatMap((part, k) => (k > 0 ? [word, ...part] : part));
  const all = (comparisons: readonly Limited[]): Passage =>
    joined(comparisons.map(comparison), ' and ');
  switch (choice.kind) {
    case 'either':
      return ['either ', ...joined(choice.alternatives.map(all), ', or ')];
    case 'implies':
      return ['if ', ...comparison(choice.condition), ' then ', ...all(choice.consequences)];
    case 'complements': {
      const { body, partner } = choice;
      const isPlain = partner.lower === 0 && partner.upper === Infinity;
      return [body, ' complements ', ...(isPlain ? [partner.body] : comparison(partner))];
    }
    case 'set':
      return [
        `SOS${choice.width} of `,
        ...joined(
          choice.members.map((each) => [each]),
          ', ',
        ),
      ];
  }
}

function comparison({ body, lower, upper }: Pick<Constraint, 'body' | 'lower' | 'upper'>): Passage {
  const relation = (symbol: string, limit: number | Expression): Passage =>
    limit === 0 && body.op === Op.Sub
      ? [body.operand(0), symbol, body.operand(1)]
      : [body, symbol, side(limit)];
  if (lower === upper) return relation(' == ', upper);
  if (lower === -Infinity) return relation(' <= ', upper);
  if (upper === Infinity) return relation(' >= ', lower);
  return [side(lower), ' <= ', body, ' <= ', side(upper)];
}

function side(limit: number | Expression): string | Expression {
  return typeof limit === 'number' ? String(limit) : limit;
}

function variableLine({ name, start, lower, upper, kind, oneOf, orZero }: Variable): Passage {
  const parts = [
    bounded(printName(name), lower, upper),
    oneOf && `one of [${oneOf.join(', ')}]`,
    orZero && 'or 0',
    kind !== 'continuous' && kind,
    `start ${start}`,
  ];
  return [parts.filter(Boolean).join(', ')];
}

function bounded(name: string, lower: number, upper: number): string {
  if (lower === upper) return `${name} == ${lower}`;
  if (lower === -Infinity) return upper === Infinity ? name : `${name} <= ${upper}`;
  return upper === Infinity ? `${name} >= ${lower}` : `${lower} <= ${name} <= ${upper}`;
}

function parameterLine({ name, value }: Parameter): Passage {
  return [`${printName(name)} = ${value}`];
}
