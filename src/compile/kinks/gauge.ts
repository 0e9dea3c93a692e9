import { quote } from '../../expression/checks.js';
import { printBriefly } from '../../expression/print.js';
import { Op } from '../../operators/operators.js';
import { seededRandom } from '../../problem/random.js';
import { clamp } from '../../problem/vectors.js';
import type { CompiledProblem } from '../compile.js';
import { nodeValues } from '../evaluate.js';
import { Kind } from '../graph.js';
import type { Kink } from './find.js';
import { operandsOf } from './readers.js';

/** A point is on a kink if a move of this share of the variables' scales would reach it. */
export const ON_KINK = 1e-6;
/** The probes go this share of a scale: past any kink that the point is on. */
const PROBE = 1e-5;
/** One random direction may run along a kink, but hardly two. */
const DIRECTIONS = 2;
/** Branches that differ by this many times what their slopes explain do not meet. */
const JUMP = 100;
/** A variable that has gone to 0 keeps this share of its usual size as its scale. */
const VANISHED = 1e-6;
/** Branches that differ by less than this share meet, but for rounding. */
const MEETING = 1e-12;

/** How a point stands to one kink. */
export interface Reading {
  readonly kink: Kink;
  /** Its switching function: positive where the first piece holds, and 0 on the kink. */
  readonly side: number;
  /** How much `side` changes as the variables move by their scales. */
  readonly size: number;
  readonly isJump: boolean;
}

export interface Survey {
  readonly readings: readonly Reading[];
  /** The objective's value without its constant, and its change over the variables' scales, together. */
  readonly objectiveSize: number;
  /** Whether the objective falls far more to one side than it rises to any, as at the top of a jump. */
  readonly dropsNearby: boolean;
}

export function isWithin({ side, size }: Reading, share: number): boolean {
  return Math.abs(side) < share * size;
}

/** Such as `abs(x - 1) in the constraint "cap"`. */
export function describeKink(problem: CompiledProblem, { node, root }: Kink): string {
  const name = problem.definition.constraints[root]?.name;
  const place = name === undefined ? 'the objective' : `the constraint ${quote(name)}`;
  return `${printBriefly(problem.graph.expressionOf(node))} in ${place}`;
}

/** Measures the way to each kink in the model's own scales, by probing around a point. */
export class KinkGauge {
  private readonly scales: Float64Array;
  private readonly held: Set<number> = new Set();

  /** The scales are those that suit the point `reference`. */
  constructor(
    private readonly problem: CompiledProblem,
    private readonly parameters: Float64Array,
    reference: Float64Array,
  ) {
    const { lower, upper, structure } = problem;
    const usual = structure.sizes().variables;
    this.scales = structure
      .scalesAt(reference, false)
      .variables.map((scale, j) =>
        Math.min(Math.max(scale || 1, VANISHED * (usual[j] || 1)), upper[j] - lower[j]),
      );
    // A variable that an equality holds at one value, such as an initial state, crosses no mild kink.
    const { starts, columns } = problem.jacobianPattern;
    structure.linearRows().forEach((isLinear, i) => {
      const isEquality = problem.constraintLower[i] === problem.constraintUpper[i];
      if (isLinear && isEquality && starts[i + 1] - starts[i] === 1)
        this.held.add(columns[starts[i]]);
    });
  }

  /** The kinks within that share of the variables' scales from x. */
  near(x: ArrayLike<number>, share: number): Reading[] {
    return this.survey(x).readings.filter(
      (reading) => isWithin(reading, share) && !this.isHeld(reading.kink),
    );
  }

  survey(x: ArrayLike<number>): Survey {
    const { graph, kinks, sense, structure, constraintCount } = this.problem;
    const values = this.valuesAt(Float64Array.from(x));
    const probes = this.probesAround(x);
    const sizeOf = (read: (values: Float64Array) => number): number =>
      Math.max(...probes.map((probe) => Math.abs(read(probe) - read(values)) || 0)) / PROBE;
    const readings = kinks.map((kink): Reading => {
      const size = sizeOf((at) => this.sideOf(kink, at));
      const raw = this.sideOf(kink, values);
      const side = graph.ops[kink.node] === Op.Floor ? raw - Math.round(raw) : raw;
      if (kink.kind !== 'branch') return { kink, side, size, isJump: kink.kind === 'jump' };
      const [, first, second] = operandsOf(graph, kink.node);
      const gap = (at: Float64Array): number => at[first] - at[second];
      const explained = JUMP * sizeOf(gap) * Math.abs(side / size);
      const isJump = Math.abs(gap(values)) > explained + MEETING * Math.abs(values[first]);
      return { kink, side, size, isJump };
    });
    const objective = (at: Float64Array): number => sense * at[graph.roots[graph.roots.length - 1]];
    const changes = probes.map((probe) => objective(probe) - objective(values) || 0);
    const rise = Math.max(...changes, 0);
    const fall = -Math.min(...changes, 0);
    return {
      readings,
      objectiveSize:
        Math.abs(objective(values) - sense * structure.constants[constraintCount]) +
        Math.max(rise, fall) / PROBE,
      dropsNearby: fall > JUMP * rise + MEETING * Math.abs(objective(values)),
    };
  }

  private isHeld({ node, isMild }: Kink): boolean {
    const { ops, values, kinds } = this.problem.graph;
    const isStill = (operand: number): boolean =>
      kinds[operand] < Kind.Flat ||
      (ops[operand] === Op.Variable && this.held.has(values[operand]));
    return isMild && operandsOf(this.problem.graph, node).every(isStill);
  }

  private sideOf({ node, kind }: Kink, values: Float64Array): number {
    const { graph } = this.problem;
    if (kind === 'norm') return values[node];
    const test = kind === 'branch' ? operandsOf(graph, node)[0] : node;
    const [a, b] = operandsOf(graph, test);
    if (b === undefined) return values[a];
    return graph.ops[test] === Op.Max ? values[a] - values[b] : values[b] - values[a];
  }

  private probesAround(x: ArrayLike<number>): Float64Array[] {
    const { lower, upper } = this.problem;
    const random = seededRandom(1);
    return Array.from({ length: DIRECTIONS }, () => {
      const move = this.scales.map((scale) => {
        const draw = random() - 0.5;
        return PROBE * scale * (draw + 0.5 * Math.sign(draw));
      });
      return [1, -1].map((sign) =>
        this.valuesAt(move.map((step, j) => clamp(x[j] + sign * step, lower[j], upper[j]))),
      );
    }).flat();
  }

  private valuesAt(x: Float64Array): Float64Array {
    return nodeValues(this.problem.graph, x, this.parameters);
  }
}
