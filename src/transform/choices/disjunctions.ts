import { Constant, type Expression } from '../../expression/expression.js';
import { breakpointsOf, type Interpolation } from '../../expression/interpolate.js';
import { printBriefly } from '../../expression/print.js';
import { linearCombination, max, min } from '../../expression/reductions.js';
import { rewrite } from '../../expression/substitute.js';
import { Variable } from '../../expression/symbols.js';
import type { Choice, Limited } from '../../model/definition.js';
import { oppositeOf } from '../../model/discrete-values.js';
import type { Snapshot } from '../../model/snapshot.js';
import { Additions } from './additions.js';
import { DisjunctiveModel, type Comparison, type Disjunction } from './disjunctive-model.js';

/** What stands in the place of a choice whose parts have rows of their own. */
const BLANK = { body: new Constant(0), lower: -Infinity, upper: Infinity, startMultiplier: 0 };

/** Rewrites each choice that is on, each variable with gaps and each of the `tables` as disjunctions. */
export function toDisjunctions(
  snapshot: Snapshot,
  tables: ReadonlySet<Expression>,
): DisjunctiveModel {
  const builder = new Builder(snapshot);
  const { constraints, variables } = snapshot.definition;
  const off = new Set(snapshot.off);
  constraints.forEach(({ name, choice }, i) => {
    if (choice || off.has(i)) builder.additions.replaceRow(i, BLANK);
    if (choice && !off.has(i)) builder.addChoice(name, i, choice);
  });
  for (const [j, ranges] of snapshot.allowed ?? []) {
    const alternatives = ranges.map(([lower, upper]) => [bound(variables[j], lower, upper)]);
    builder.disjunctions.push({ name: variables[j].name, alternatives });
  }
  if (tables.size > 0) builder.replaceTables(tables);
  return new DisjunctiveModel(builder.additions.finish(), builder.disjunctions, builder.meanings);
}

function bound({ index }: Variable, lower: number, upper: number): Comparison {
  return { isBound: true, index, lower, upper };
}

class Builder {
  readonly additions: Additions;
  readonly disjunctions: Disjunction[] = [];
  readonly meanings: Expression[] = [];

  constructor(snapshot: Snapshot) {
    this.additions = new Additions(snapshot);
  }

  addChoice(name: string, constraint: number, choice: Choice): void {
    if (choice.kind === 'complements')
      return this.addPairs(name, constraint, choice.body, choice.partner);
    if (choice.kind === 'set') return this.addSet(name, choice.members, choice.width);
    const written =
      choice.kind === 'either'
        ? choice.alternatives
        : [...oppositeOf(name, choice.condition).map((side) => [side]), choice.consequences];
    const alternatives = written.map((each) => each.map((part) => this.comparisonOf(name, part)));
    this.disjunctions.push({ name, alternatives, constraint });
  }

  replaceTables(tables: ReadonlySet<Expression>): void {
    const { additions } = this;
    const roots = additions.constraints.map(({ body }) => body);
    const images = rewrite([...roots, additions.objective ?? new Constant(0)], (node, imageOf) =>
      tables.has(node)
        ? this.addSegments(node as Interpolation, imageOf(node.operand(0)))
        : undefined,
    );
    roots.forEach((root, i) => images[i] !== root && additions.replaceRow(i, { body: images[i] }));
    additions.objective &&= images[roots.length];
  }

  private comparisonOf(name: string, { body, lower, upper }: Limited): Comparison {
    if (body instanceof Variable) return bound(body, lower, upper);
    const index = this.additions.addRow(name, body, lower, upper, false);
    return { isBound: false, index, lower, upper };
  }

  private addVariable(name: string, lower: number, upper: number, meaning: Expression): Variable {
    this.meanings.push(meaning);
    return this.additions.addVariable(name, lower, upper);
  }

  /** The body is split into its positive and negative part, each of which pairs with one limit of the partner. */
  private addPairs(name: string, row: number, body: Expression, partner: Limited): void {
    const { lower, upper } = partner;
    const variable = this.variableFor(name, partner);
    if (lower === upper) return;
    let rest = body;
    const pair = (part: Variable, isZero: Comparison, isAtLimit: Comparison): void => {
      rest = rest.sub(part);
      this.disjunctions.push({ name, alternatives: [[isZero], [isAtLimit]], isPair: true });
    };
    if (lower > -Infinity) {
      const part = this.addVariable(`${name}:above`, 0, Infinity, max(body, 0));
      pair(part, bound(part, -Infinity, 0), bound(variable, -Infinity, lower));
    }
    if (upper < Infinity) {
      const part = this.addVariable(`${name}:below`, -Infinity, 0, min(body, 0));
      pair(part, bound(part, 0, Infinity), bound(variable, upper, Infinity));
    }
    this.additions.replaceRow(row, { body: rest, lower: 0, upper: 0 });
  }

  /** A variable that equals the body, and has its limits as bounds. */
  private variableFor(name: string, { body, lower, upper }: Limited): Variable {
    const { additions } = this;
    if (body instanceof Variable) {
      const from = Math.max(lower, additions.lower[body.index]);
      const to = Math.min(upper, additions.upper[body.index]);
      if (from <= to) {
        [additions.lower[body.index], additions.upper[body.index]] = [from, to];
        return body;
      }
    }
    const variable = this.addVariable(`${name}:partner`, lower, upper, body);
    additions.addRow(name, body.sub(variable), 0, 0);
    return variable;
  }

  private addSet(name: string, members: readonly Variable[], width: number): void {
    if (members.length <= width) return;
    const zeros = members.map((member) => bound(member, 0, 0));
    const alternatives = zeros.slice(width - 1).map((_, k) => zeros.toSpliced(k, width));
    this.disjunctions.push({ name, alternatives });
  }

  /**
   * The incremental formulation: a variable for the way along each segment, which has to be gone to its
   * end before the next is begun. `shifted` is the argument less the table's first x.
   */
  private addSegments(table: Interpolation, shifted: Expression): Expression {
    const { argument, points } = table;
    const { xs, ys, slopes } = breakpointsOf(points);
    const name = `interpolate(${printBriefly(argument)})`;
    const widths = xs.map((x, k) => (xs[k + 1] ?? Infinity) - x);
    const steps = [
      this.addVariable(`${name}:0`, -Infinity, 0, min(argument.sub(xs[0]), 0)),
      ...xs.map((x, k) => {
        const beyond = max(argument.sub(x), 0);
        const meaning = widths[k] < Infinity ? min(beyond, widths[k]) : beyond;
        return this.addVariable(`${name}:${k + 1}`, 0, widths[k], meaning);
      }),
    ];
    const way = linearCombination(steps, undefined, xs[0] - points.xs[0]);
    this.additions.addRow(name, shifted.sub(way), 0, 0);
    xs.forEach((_, k) => {
      const [isFull, isEmpty] = [
        bound(steps[k], steps[k].upper, Infinity),
        bound(steps[k + 1], -Infinity, 0),
      ];
      this.disjunctions.push({ name, alternatives: [[isEmpty], [isFull]] });
    });
    return linearCombination(steps, slopes, ys[0]);
  }
}
