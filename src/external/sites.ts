import { nodeValues } from '../compile/evaluate.js';
import { flatten } from '../compile/flatten.js';
import type { Graph } from '../compile/graph.js';
import { Ranges } from '../convexity/ranges.js';
import { toExpression, type Expression, type Operand } from '../expression/expression.js';
import { Call, Output, type BlackBox } from '../expression/external.js';
import { sum } from '../expression/reductions.js';
import { Datum } from '../expression/rows.js';
import { rewrite } from '../expression/substitute.js';
import { Parameter, Variable } from '../expression/symbols.js';
import { topologicalOrder } from '../expression/traverse.js';
import type { Interval } from '../interval/interval.js';
import type { Snapshot } from '../model/snapshot.js';
import { Op } from '../operators/operators.js';
import { join } from '../problem/vectors.js';
import type { Inquiry } from './inquiry.js';

/** An input's scale is read from its range over this share of the variables' scales, where it is nearly linear. */
const SMALL_SHARE = 1e-3;

/** One place where a black box is called. */
export interface Site {
  readonly box: BlackBox;
  readonly inputs: readonly Expression[];
  /** The positions of the inputs in which slopes are wanted, and of the outputs that are read. */
  readonly varying: readonly number[];
  readonly used: readonly number[];
  /** For each varying input, whether it holds a parameter in which slopes are wanted. */
  readonly isParametric: readonly boolean[];
  /** The longest chain of other boxes that feed it. */
  readonly depth: number;
  /** Where its inputs begin among those of all sites, and where its used outputs do. */
  readonly firstInput: number;
  readonly firstOutput: number;
}

/** Everything at one x. */
export interface Visit {
  readonly x: Float64Array;
  /** By site. */
  readonly inputs: readonly Float64Array[];
  /** The used outputs of all sites. */
  readonly outputs: Float64Array;
  readonly roots: Float64Array;
  readonly isDefined: boolean;
}

interface Guesser {
  guess(inputs: Float64Array): Float64Array;
}

/** The black boxes under some expressions, each after those that feed it. */
export class Sites {
  readonly all: Site[] = [];
  readonly outputCount: number = 0;
  private readonly byCall: Map<Call, number> = new Map();
  /** The roots and then the sites' inputs, with a further variable for each used output. */
  private readonly graph: Graph;

  constructor(
    private readonly roots: readonly Expression[],
    { start: { length: variableCount } }: Snapshot,
    /** Whether slopes in parameters are wanted, as sensitivities need. */
    inParameters: boolean = false,
  ) {
    const order = topologicalOrder(roots);
    const used = new Map<Call, Set<number>>();
    const depths = new Map<Expression, number>();
    const parametric = new Set<Expression>();
    for (const node of order) {
      let depth = 0;
      if (inParameters && node instanceof Parameter && !(node instanceof Datum))
        parametric.add(node);
      for (let k = 0; k < node.arity; k++) {
        depth = Math.max(depth, depths.get(node.operand(k)) as number);
        if (parametric.has(node.operand(k))) parametric.add(node);
      }
      depths.set(node, depth + Number(node instanceof Output));
      if (node instanceof Call) used.set(node, new Set());
      if (node instanceof Output) used.get(node.call)?.add(node.position);
    }
    let firstInput = 0;
    for (const [call, positions] of used) {
      const { box, terms: inputs } = call;
      const varying = [...inputs.keys()].filter(
        (j) => inputs[j].sampleSymbol?.op === Op.Variable || parametric.has(inputs[j]),
      );
      this.byCall.set(call, this.all.length);
      this.all.push({
        box,
        inputs,
        varying,
        isParametric: varying.map((j) => parametric.has(inputs[j])),
        used: [...positions],
        depth: depths.get(call) as number,
        firstInput,
        firstOutput: this.outputCount,
      });
      firstInput += inputs.length;
      this.outputCount += positions.size;
    }
    const owner = order.find((node) => node instanceof Variable)?.owner ?? {};
    const standIn = (index: number): Variable =>
      new Variable(owner, variableCount + index, '', 0, -Infinity, Infinity);
    this.graph = flatten(
      this.replace([...roots, ...this.all.flatMap(({ inputs }) => inputs)], (s, k) =>
        standIn(this.all[s].firstOutput + k),
      ),
    );
  }

  /** Calls the boxes that x leads to, but none whose inputs are undefined. */
  *visit(x: Float64Array, parameters: Float64Array): Inquiry<Visit> {
    const { all, graph } = this;
    const point = join(x, new Float64Array(this.outputCount).fill(NaN));
    const outputs = point.subarray(x.length);
    const inputs: Float64Array[] = [];
    for (let depth = 0; ; depth++) {
      const values = nodeValues(graph, point, parameters);
      const level = [...all.keys()].filter((s) => all[s].depth === depth);
      if (level.length === 0) {
        const roots = Float64Array.from(this.roots, (_, i) => values[graph.roots[i]]);
        const isDefined = roots.every(Number.isFinite) && outputs.every(Number.isFinite);
        return { x, inputs, outputs, roots, isDefined };
      }
      for (const s of level)
        inputs[s] = Float64Array.from(all[s].inputs, (_, j) => values[this.nodeOf(all[s], j)]);
      const asked = level.filter((s) => inputs[s].every(Number.isFinite));
      const answers = yield asked.map((s) => ({ box: all[s].box, inputs: inputs[s], site: s }));
      asked.forEach((s, a) => {
        const { used, firstOutput } = all[s];
        used.forEach((position, k) => (outputs[firstOutput + k] = answers[a][position]));
      });
    }
  }

  /** Each site's inputs at x, if the boxes that feed it behave as their local models do. */
  guess(
    x: Float64Array,
    parameters: Float64Array,
    models: readonly Guesser[],
  ): readonly Float64Array[] {
    const inquiry = this.visit(x, parameters);
    let step = inquiry.next();
    while (!step.done) {
      step = inquiry.next(
        step.value.map(({ site, inputs }) => models[site as number].guess(inputs)),
      );
    }
    return step.value.inputs;
  }

  /** Encloses each site's varying inputs within the variables' bounds. */
  ranges(snapshot: Snapshot): Interval[][] {
    const open = new Float64Array(this.outputCount).fill(Infinity);
    const lower = join(
      snapshot.lower,
      open.map((end) => -end),
    );
    return this.enclose({ ...snapshot, lower, upper: join(snapshot.upper, open) });
  }

  /** How far each site's varying inputs move when the variables move by their scales. */
  scales(snapshot: Snapshot, { x, outputs }: Visit, scales: Float64Array): number[][] {
    const point = join(x, outputs);
    const reach = point.map((value, j) => SMALL_SHARE * (scales[j] ?? (Math.abs(value) || 1)));
    const lower = point.map((value, j) => value - reach[j]);
    const upper = point.map((value, j) => value + reach[j]);
    return this.enclose({ ...snapshot, lower, upper }).map((ranges) =>
      ranges.map(({ width }) => width / (2 * SMALL_SHARE)),
    );
  }

  /**
   * The roots with a quadratic in place of each output, and each site's varying inputs in the same terms.
   * `coefficient` gives what stands at each place of a site's `LocalModel.coefficients`.
   */
  expand(coefficient: (site: number, place: number) => Operand): {
    roots: Expression[];
    inputs: Expression[][];
  } {
    const inputs: Expression[][] = [];
    const monomials: Expression[][] = [];
    const roots = this.replace(this.roots, (s, k, call) => {
      const { varying } = this.all[s];
      inputs[s] ??= varying.map((j) => call.terms[j]);
      monomials[s] ??= monomialsOf(inputs[s].map((input, j) => input.sub(coefficient(s, j))));
      const first = placeOfValue(this.all[s], k);
      const terms = monomials[s].map((term, m) =>
        toExpression(coefficient(s, first + 1 + m)).mul(term),
      );
      return sum(terms).add(coefficient(s, first));
    });
    return { roots, inputs };
  }

  /** `replacement` gets the site, the output's place among the used ones, and the call with its inputs replaced. */
  private replace(
    roots: readonly Expression[],
    replacement: (site: number, output: number, call: Call) => Expression,
  ): Expression[] {
    return rewrite(roots, (node, imageOf) => {
      if (!(node instanceof Output)) return undefined;
      const s = this.byCall.get(node.call) as number;
      return replacement(s, this.all[s].used.indexOf(node.position), imageOf(node.call) as Call);
    });
  }

  private enclose(snapshot: Snapshot): Interval[][] {
    const ranges = Ranges.of(this.graph, snapshot);
    return this.all.map((site) => site.varying.map((j) => ranges.of(this.nodeOf(site, j))));
  }

  private nodeOf({ firstInput }: Site, input: number): number {
    return this.graph.roots[this.roots.length + firstInput + input];
  }
}

/** A site's coefficients are the centre, and for each used output its value, slopes and a triangle of curvatures. */
export function placeOfValue({ varying: { length } }: Site, output: number): number {
  return length + (output * (length + 1) * (length + 2)) / 2;
}

function monomialsOf(steps: readonly Expression[]): Expression[] {
  const products = steps.flatMap((step, i) =>
    steps.slice(0, i + 1).map((other) => (other === step ? step.pow(2) : step.mul(other))),
  );
  return [...steps, ...products];
}
