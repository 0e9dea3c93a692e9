import { quote } from '../checks.js';
import { Constant } from '../expression.js';
import { isComparison, type Comparison } from '../conditions.js';
import { Op, type BinaryOp } from '../../operators/operators.js';
import { Precedence } from '../grammar.js';
import { adviceOnCall } from './advice.js';
import { CALLEES, conditional } from './calls.js';
import { FormulaError } from './error.js';
import { Action, type Program, type Step } from './program.js';
import { HOLE, tokenize, type Token } from './tokens.js';

interface Operator {
  readonly op: BinaryOp | Op.Neg;
  readonly precedence: Precedence;
}

/** An open bracket, or the whole formula, with the operators inside it that await an operand. */
interface Frame {
  readonly kind: 'formula' | 'group' | 'call' | 'list' | 'index';
  /** The bracket, or the function's name. */
  readonly opening: Token;
  readonly operators: (Operator & { readonly offset: number })[];
  readonly inIndex: boolean;
  commas: number;
  comparison?: Comparison;
}

const INFIX: ReadonlyMap<string, Operator> = new Map([
  ['+', { op: Op.Add, precedence: Precedence.Sum }],
  ['-', { op: Op.Sub, precedence: Precedence.Sum }],
  ['*', { op: Op.Mul, precedence: Precedence.Product }],
  ['/', { op: Op.Div, precedence: Precedence.Product }],
  ['^', { op: Op.Pow, precedence: Precedence.Power }],
  ['**', { op: Op.Pow, precedence: Precedence.Power }],
]);

const CLOSING: Readonly<Record<Frame['kind'], string>> = {
  formula: '',
  group: ')',
  call: ')',
  list: ']',
  index: ']',
};

/** Translates text segments, with an interpolation between each two, by the shunting-yard method. */
export function translate(segments: readonly string[], mayEquate: boolean = false): Program {
  return new Parser(segments.join(HOLE), mayEquate).read(segments);
}

class Parser {
  private readonly steps: Step[] = [];
  private readonly outerFrames: Frame[] = [];
  private previous: Token = { kind: 'symbol', text: '', offset: 0 };
  private frame: Frame = {
    kind: 'formula',
    opening: this.previous,
    operators: [],
    inIndex: false,
    commas: 0,
  };
  private holeCount: number = 0;

  constructor(
    private readonly formula: string,
    /** Whether an `=` may come, after which the program leaves the values of both sides. */
    private mayEquate: boolean,
  ) {}

  read(segments: readonly string[]): Program {
    let wantsOperand = true;
    for (const token of tokenize(segments, this.formula)) {
      wantsOperand = wantsOperand ? this.beforeOperand(token) : this.afterOperand(token);
      this.previous = token;
    }
    return { formula: this.formula, steps: this.steps };
  }

  /** Returns whether an operand must come next, as `afterOperand` does. */
  private beforeOperand(token: Token): boolean {
    const { kind, text, offset } = token;
    if (kind !== 'symbol' && kind !== 'end') {
      this.steps.push(this.leaf(token));
      return false;
    }
    if (text === ']' && this.previous.text === '[' && this.frame.kind === 'list') {
      this.close(token, 0);
      return false;
    }
    if (text === '(') this.open('group', token);
    else if (text === '[') this.open('list', token);
    else if (text === '-')
      this.frame.operators.push({ op: Op.Neg, precedence: Precedence.Sign, offset });
    else if (text !== '+')
      this.fail(`Expected a number, a name or "(", but found ${found(token)}.`, token);
    return true;
  }

  private afterOperand(token: Token): boolean {
    const { kind, text } = token;
    const operator = INFIX.get(text);
    if (operator) this.pushOperator(operator, token);
    else if (text === '(' && this.previous.kind === 'name') this.openCall(this.previous);
    else if (text === '[') this.open('index', token);
    else if (text === ',') this.separate(token);
    else if (text === '=') this.equate(token);
    else if (isComparison(text)) this.compare(text, token);
    else if (kind === 'end' || text === ')' || text === ']') {
      this.close(token, this.frame.commas + 1);
      return false;
    } else this.fail(`Expected an operator such as "*", but found ${found(token)}.`, token);
    return true;
  }

  private leaf(token: Token): Step {
    const { kind, text, offset } = token;
    if (kind === 'hole') return { action: Action.Hole, argument: this.holeCount++, offset };
    if (kind === 'name') return { action: Action.Name, argument: text, offset };
    if (kind === 'quoted') return { action: Action.Name, argument: this.unquote(token), offset };
    if (!Number.isFinite(Number(text))) this.fail('The number is too large.', token);
    return { action: Action.Literal, argument: new Constant(Number(text)), offset };
  }

  private unquote(token: Token): string {
    try {
      return JSON.parse(token.text) as string;
    } catch {
      return this.fail('A quoted name must be a valid JSON string.', token);
    }
  }

  private pushOperator(operator: Operator, { offset }: Token): void {
    // A power waits for the powers to its right; every other operator goes after its equals.
    if (operator.op !== Op.Pow) this.flush(operator.precedence);
    this.frame.operators.push({ op: operator.op, precedence: operator.precedence, offset });
  }

  /** Emits the waiting operators that bind at least as tightly as `precedence`. */
  private flush(precedence: Precedence): void {
    const { operators, inIndex } = this.frame;
    for (let top = operators.at(-1); top && top.precedence >= precedence; top = operators.at(-1)) {
      const { op, offset } = top;
      operators.pop();
      if (op === Op.Neg) this.negate(offset);
      else
        this.steps.push({
          action: inIndex ? Action.IndexArithmetic : Action.Binary,
          argument: op,
          offset,
        });
    }
  }

  /** A negative literal is one constant, so that the exponent of x^-2 is known as a number. */
  private negate(offset: number): void {
    const last = this.steps[this.steps.length - 1];
    if (last.action === Action.Literal) {
      const argument = new Constant(-last.argument.value);
      this.steps[this.steps.length - 1] = { action: Action.Literal, argument, offset };
    } else {
      this.steps.push({ action: Action.Negate, argument: undefined, offset });
    }
  }

  private open(kind: Frame['kind'], opening: Token): void {
    const inIndex = kind === 'index' || this.frame.inIndex;
    this.outerFrames.push(this.frame);
    this.frame = { kind, opening, operators: [], inIndex, commas: 0 };
  }

  private openCall(name: Token): void {
    if (name.text !== 'ifElse' && !CALLEES.has(name.text)) {
      this.fail(`There is no function ${quote(name.text)}. ${adviceOnCall(name.text)}`, name);
    }
    // The name was taken for an operand until its bracket came.
    this.steps.pop();
    this.open('call', name);
  }

  private separate(comma: Token): void {
    if (this.frame.kind !== 'call' && this.frame.kind !== 'list') {
      this.fail('A comma belongs between arguments or the items of an array.', comma);
    }
    this.flush(Precedence.Lowest);
    this.frame.commas++;
  }

  private equate(token: Token): void {
    if (!this.mayEquate || this.frame.kind !== 'formula') {
      this.fail('Unexpected character "=". State an equation with model.equal(lhs, rhs).', token);
    }
    this.flush(Precedence.Lowest);
    this.mayEquate = false;
  }

  private compare(symbol: Comparison, token: Token): void {
    const { opening, commas, comparison } = this.frame;
    if (opening.text !== 'ifElse' || commas > 0 || comparison) {
      this.fail(
        'A comparison can only be the first argument of ifElse. ' +
          'State a constraint with model.equal, lessEqual or greaterEqual.',
        token,
      );
    }
    this.flush(Precedence.Lowest);
    this.frame.comparison = symbol;
  }

  private close(token: Token, count: number): void {
    const { kind, opening } = this.frame;
    if (token.text !== CLOSING[kind]) {
      const expected = kind === 'formula' ? 'an operator' : quote(CLOSING[kind]);
      this.fail(`Expected ${expected}, but found ${found(token)}.`, token);
    }
    this.flush(Precedence.Lowest);
    const { offset } = opening;
    if (kind === 'list') this.steps.push({ action: Action.List, argument: count, offset });
    if (kind === 'index') this.steps.push({ action: Action.Index, argument: undefined, offset });
    if (kind === 'call') this.steps.push(this.call(count));
    this.frame = this.outerFrames.pop() ?? this.frame;
  }

  private call(count: number): Step {
    const { opening, comparison } = this.frame;
    const { text, offset } = opening;
    const callee = CALLEES.get(text);
    if (callee) {
      const { arity = count } = callee;
      const needs = arity === 1 ? 'one argument' : `${arity} arguments`;
      if (arity !== count) this.fail(`${text} takes ${needs}, but got ${count}.`, opening);
      return { action: Action.Call, argument: { callee, count }, offset };
    }
    if (!comparison || count !== 3) {
      this.fail('ifElse takes a comparison and two branches, as in ifElse(x < 0, a, b).', opening);
    }
    return { action: Action.Call, argument: { callee: conditional(comparison), count: 4 }, offset };
  }

  private fail(cause: string, { offset }: Token): never {
    throw new FormulaError(cause, this.formula, offset);
  }
}

function found({ kind, text }: Token): string {
  return kind === 'end' ? 'the end of the formula' : quote(text);
}
