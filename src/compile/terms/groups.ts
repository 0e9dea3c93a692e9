import type { Total } from '../../expression/total.js';
import { Op } from '../../operators/operators.js';
import type { TermEncoder } from './encoder.js';
import { GraphOp } from '../graph.js';
import { IntegerList, NumberList } from '../lists.js';
import { Token } from './shape.js';

/** Operations that may leave an operand unused. */
const SWITCHES: readonly number[] = [Op.Select, Op.Min, Op.Max, GraphOp.Scale];

/** The terms of one model that share a shape. */
export class TermGroup {
  /** The inputs that have derivatives. */
  readonly variableInputs: number[] = [];
  readonly hasSwitch: boolean = false;

  /** For each term, the slot of its row and its coefficient there. */
  readonly targets: IntegerList = new IntegerList();
  readonly weights: NumberList = new NumberList();
  readonly inputs: IntegerList = new IntegerList();
  /** Where each first derivative goes among the rows' entries. */
  readonly gradientPositions: IntegerList = new IntegerList();
  /** The latest batch of this group's terms. */
  batch: number = -1;

  constructor(
    readonly index: number,
    readonly tokens: Int32Array,
    /** The next group with the same hash. */
    readonly next: TermGroup | undefined,
    /** Present if the group's one term is this total, whose arguments the tokens list. */
    readonly total?: Total,
  ) {
    for (let i = 0, input = 0; i < tokens.length; i++) {
      const token = tokens[i];
      if (token === Token.Variable) this.variableInputs.push(input++);
      else if (token === Token.Data) input++;
      else if (token === Token.Repeat || token === Token.Halves) i++;
      else if (SWITCHES.includes(token)) this.hasSwitch = true;
    }
  }
}

export class TermGroups {
  readonly all: TermGroup[] = [];
  /** Tokens over all shapes: a measure of the tracing to be done. */
  tokenCount: number = 0;
  private readonly byHash: Map<number, TermGroup> = new Map();

  /** A group of its own for the total just encoded. */
  addTotal({ tokens, tokenCount }: TermEncoder, total: Total): TermGroup {
    const group = new TermGroup(this.all.length, tokens.slice(0, tokenCount), undefined, total);
    this.all.push(group);
    return group;
  }

  /** The group of the term just encoded. */
  find({ tokens, tokenCount, hash }: TermEncoder): TermGroup {
    const first = this.byHash.get(hash);
    for (let group = first; group !== undefined; group = group.next) {
      const known = group.tokens;
      let matched = 0;
      while (matched < known.length && known[matched] === tokens[matched]) matched++;
      if (matched === tokenCount && matched === known.length) return group;
    }
    const group = new TermGroup(this.all.length, tokens.slice(0, tokenCount), first);
    this.byHash.set(hash, group);
    this.all.push(group);
    this.tokenCount += tokenCount;
    return group;
  }
}
