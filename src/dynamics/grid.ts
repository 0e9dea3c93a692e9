import { Constant, Sum, type Expression } from '../expression/expression.js';
import { Variable } from '../expression/symbols.js';
import { Signal } from '../model/trajectory-symbols.js';
import { maximumNorm } from '../problem/vectors.js';
import { SMALLEST_SHARE } from '../verdict/between-points.js';
import { shareAt, type Mesh } from './mesh.js';
import { knownValue, Path, shareWithin, type Span } from './path.js';
import { bernstein, lagrange, NODES, POINTS, STAGES, WEIGHTS } from './radau.js';
import { positionOf, type Phase } from './system.js';
import { Template, type Leaf } from './template.js';

/** The variables that stand for one phase on a mesh, and its expressions in terms of them. */
export class Grid {
  readonly mesh: Mesh;
  /** Of the guess. It stays true only if the ends are numbers. */
  readonly span: Span;
  /** For each state, its unit in each interval. */
  readonly units: readonly (readonly number[])[];
  /** Laid out as in a `Path`. */
  private readonly states: readonly Variable[][];
  private readonly controls: readonly Variable[][][];
  private readonly known: Map<number, Expression>[];
  private knownDuration: Expression | undefined;

  /** It appends its variables to those given. */
  constructor(
    readonly phase: Phase,
    guess: Path,
    units: readonly number[],
    variables: Variable[],
    private readonly translate: (expression: Expression) => Expression,
  ) {
    const { mesh, span } = ({ mesh: this.mesh, span: this.span } = guess);
    this.units = guess.states.map((values, j) => unitsAlong(values, units[j]));
    const declare = (j: number, k: number, place: number, start: number): Variable => {
      const { owner, name, lower, upper } = phase.signals[j];
      const time = (): number => span.from + span.duration * shareAt(mesh[k], place);
      const label = { defaultName: (): string => `${name}(${Number(time().toPrecision(6))})` };
      const variable = new Variable(
        owner,
        variables.length,
        label,
        start,
        lower,
        upper,
        this.units[j]?.[k] ?? units[j],
      );
      variables.push(variable);
      return variable;
    };
    this.states = guess.states.map((values, j) =>
      Array.from(values, (value, node) => {
        const k = Math.max(0, Math.ceil(node / STAGES) - 1);
        return declare(j, k, NODES[node - k * STAGES], value);
      }),
    );
    this.controls = guess.controls.map((parts, c) =>
      parts.map((values, k) =>
        Array.from(values, (value, i) =>
          declare(phase.states.length + c, k, i / (mesh[k].degree || 1), value),
        ),
      ),
    );
    this.known = phase.signals.map(() => new Map());
  }

  get duration(): Expression {
    const { from, to } = this.phase.trajectory;
    if (from instanceof Constant && to instanceof Constant) return new Constant(this.span.duration);
    return (this.knownDuration ??= this.translate(
      from instanceof Constant && from.value === 0 ? to : to.sub(from),
    ));
  }

  overDuration(rate: Expression): Expression {
    return this.duration.mul(rate);
  }

  nodesOf(state: number, k: number): Variable[] {
    return this.states[state].slice(k * STAGES, (k + 1) * STAGES + 1);
  }

  /** The expression at a place in the interval k. */
  at(expression: Expression, k: number, place: number): Expression {
    return Template.of(expression).fill((leaf) => this.imageOf(leaf, k, place));
  }

  imageOf(leaf: Leaf, k: number, place: number): Expression {
    if (!(leaf instanceof Signal)) return leaf instanceof Variable ? this.translate(leaf) : leaf;
    const j = positionOf(this.phase, leaf);
    const node = NODES.indexOf(place);
    if (node < 0) return this.signalAt(j, k, place);
    if (leaf.role === 'state') return this.states[j][k * STAGES + node];
    const key = k * NODES.length + node;
    if (!this.known[j].has(key)) this.known[j].set(key, this.signalAt(j, k, place));
    return this.known[j].get(key) as Expression;
  }

  integral(integrand: Expression): Expression {
    // The duration goes inside the sum, where it links no two points to one another.
    const terms = this.mesh.flatMap((_, k) =>
      POINTS.map((place) => this.overDuration(this.at(integrand, k, place))),
    );
    return new Sum(
      terms,
      this.mesh.flatMap(({ from, to }) => WEIGHTS.map((weight) => (to - from) * weight)),
      0,
    );
  }

  /** A state's end that is a number is fixed there. */
  writeBounds(lower: Float64Array, upper: Float64Array): void {
    const lists = [
      ...this.states,
      ...this.controls.map((parts) => [parts[0][0], parts[parts.length - 1].at(-1) as Variable]),
    ];
    lists.forEach((list, j) => {
      const signal = this.phase.signals[j];
      const [first, last] = [list[0].index, list[list.length - 1].index];
      lower.fill(signal.lower, first, last + 1);
      upper.fill(signal.upper, first, last + 1);
      if (signal.initial instanceof Constant) lower[first] = upper[first] = signal.initial.value;
      if (signal.final instanceof Constant) lower[last] = upper[last] = signal.final.value;
    });
  }

  pathAt(x: readonly number[], span: Span): Path {
    const valuesOf = (list: readonly Variable[]): Float64Array =>
      new Float64Array(x.slice(list[0].index, list[0].index + list.length));
    return new Path(
      this.mesh,
      span,
      this.states.map(valuesOf),
      this.controls.map((parts) => parts.map(valuesOf)),
    );
  }

  private signalAt(j: number, k: number, place: number): Expression {
    const { states, controls, mesh, span, phase } = this;
    if (j < states.length) return new Sum(this.nodesOf(j, k), lagrange(place), 0);
    const coefficients: Variable[] | undefined = controls[j - states.length]?.[k];
    if (coefficients) {
      const isEnd = place === 0 || place === 1;
      return isEnd
        ? coefficients[place * mesh[k].degree]
        : new Sum(coefficients, bernstein(mesh[k].degree, place), 0);
    }
    const { from, to } = phase.trajectory;
    const share = shareWithin(mesh[k], place, span);
    if (from instanceof Constant && to instanceof Constant) {
      return new Constant(knownValue(phase.signals[j], span.from + share * span.duration));
    }
    return new Sum([this.translate(from), this.duration], [1, share], 0);
  }
}

/** A state that grows from a seed, as an epidemic does, is measured by its size so far. Otherwise a tiny violation could wipe the seed out. */
function unitsAlong(values: Float64Array, unit: number): number[] {
  let peak = values[0] === 0 ? unit : SMALLEST_SHARE * unit;
  return Array.from({ length: (values.length - 1) / STAGES }, (_, k) => {
    peak = Math.max(peak, maximumNorm(values.subarray(k * STAGES, (k + 1) * STAGES + 1)));
    return Math.min(peak, unit);
  });
}
