import { Op } from '../../operators/operators.js';
import { Constant, type Expression } from '../expression.js';
import { Instance, type Form } from '../instance.js';
import { Parameter, Variable } from '../symbols.js';
import { varyingNodes } from '../total.js';
import { Action, type Program } from './program.js';
import { run } from './run.js';

/** From this many variables on, a node for each operation costs more than the whole solve. */
const HUGE_MODEL = 50_000;
/** Each form is traced whole, with a second derivative for each pair of its terms. */
const MOST_TERMS = 16;
const MOST_FORMS = 8;

let formCount = 0;

/** The forms of one template: one for each way in which its holes repeat, and hold variables or data. */
export class Forms {
  /** Null for a way that gains nothing. */
  private readonly known: Map<string, Form | null> = new Map();

  constructor(readonly program: Program) {}

  /** Absent unless the holes are plain symbols and numbers of a huge model. */
  instance(holes: readonly unknown[]): Instance | undefined {
    if (!holes.some(isOfHugeModel)) return undefined;
    const terms: Expression[] = [];
    let key = '';
    for (const hole of holes) {
      const term = Number.isFinite(hole) ? new Constant(hole as number) : hole;
      if (!(term instanceof Variable || term instanceof Parameter || term instanceof Constant))
        return undefined;
      const position = terms.includes(term) ? terms.indexOf(term) : terms.push(term) - 1;
      key += String.fromCharCode(2 * position + Number(term instanceof Variable));
    }
    if (!this.known.has(key) && this.known.size < MOST_FORMS && terms.length <= MOST_TERMS) {
      this.known.set(
        key,
        this.makeForm(
          terms,
          Array.from(key, (code) => code.charCodeAt(0) >> 1),
        ),
      );
    }
    const form = this.known.get(key);
    return form ? new Instance(form, terms) : undefined;
  }

  private makeForm(terms: readonly Expression[], positions: readonly number[]): Form | null {
    const { program } = this;
    const isIndexed = program.steps.some(({ action }) => action === Action.Index);
    if (isIndexed || program.steps.at(-1)?.action !== Action.Binary) return null;
    const build = (filling: readonly Expression[]): Expression =>
      run(
        program,
        positions.map((k) => filling[k]),
      )[0];
    // Whatever is wrong with the formula is said of the user's own symbols.
    build(terms);
    return formOf(terms, build);
  }
}

/** What `build` makes of terms like these. Null if a form would gain nothing. */
export function formOf(terms: readonly Expression[], build: Form['build']): Form | null {
  if (terms.length > MOST_TERMS) return null;
  const body = build(
    terms.map((term, k) =>
      term instanceof Variable
        ? new Variable(build, k, '', 0, -Infinity, Infinity)
        : new Parameter(build, k, '', 0),
    ),
  );
  return isLinear(body) ? null : { id: formCount++, body, build };
}

function isOfHugeModel(hole: unknown): boolean {
  if (!(hole instanceof Variable)) return false;
  const { variables = [] } = hole.owner as { variables?: readonly Variable[] };
  return variables.length >= HUGE_MODEL;
}

/** The compiler and the presolve do more with a linear formula that they can see. */
function isLinear(body: Expression): boolean {
  const varying = varyingNodes(body);
  const isScaling = ({ op, first, second }: Expression): boolean =>
    (op === Op.Mul && !varying.has(first as Expression)) ||
    ((op === Op.Mul || op === Op.Div) && !varying.has(second as Expression));
  return [...varying].every(
    (node) => [Op.Variable, Op.Sum, Op.Add, Op.Sub, Op.Neg].includes(node.op) || isScaling(node),
  );
}
