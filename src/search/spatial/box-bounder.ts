import { DerivativeEnclosure } from '../../interval/derivatives.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import { Propagation } from '../../interval/propagation.js';
import { clamp } from '../../problem/vectors.js';
import type { NodeBounder } from '../tree.js';
import { Branching } from './branching.js';
import { bestFace } from './monotonicity.js';
import { bytesPerBox, packBox, unpackBox, type PackedBox } from './packed-box.js';
import { canRelax, Relaxation } from './relaxation.js';
import { TaylorForm } from './taylor.js';
import { Throttle } from './throttle.js';

// These counts and shares were tuned on models of up to ten variables, where little depends on them.
const PROPAGATION_ROUNDS = 5;
const TANGENT_ROUNDS = 2;
/** A box is examined again, and not split, while a pass leaves at most this share of its volume. */
const WORTHWHILE_SHARE = 0.3;
const MOST_PASSES = 8;
/** Probing succeeds if it leaves this share of each variable's range, in the geometric mean. */
const PROBED_SHARE = 0.7;
/** The rates of success at which each test pays for its cost. */
const PROBING_PAYS = 0.5;
const TAYLOR_PAYS = 0.05;
/** Probing takes two linear programs for each variable, and is cheap up to this many. */
const CHEAPLY_PROBED = 10;
/** Interval Hessians are dense, and past these sizes they cost more than they prove. */
const MOST_DIFFERENTIATED = 40;
const MOST_HESSIAN_TERMS = 2e6;
/** A pass over one operand costs about as much as this many of the simplex method's operations. */
const RELAXED_OPERAND_WORK = 1000;
const OPERAND_WORK = 300;
/** What a pass costs however small the model, in operands. */
const PASS_OVERHEAD = 30;

/** What is known of a box that may still hold a feasible point below the cutoff. */
export interface BoxBounds {
  /** At most f + yᵀh on what is left of the box, and so at most f at its feasible points. */
  lagrangianBound: number;
  /** That y. */
  multipliers: Float64Array;
  /** The same for y = 0. */
  objectiveBound: number;
  /** The larger of the two. */
  bound: number;
  /** Where the minorant is least. */
  x: Float64Array;
  /** What is left of the box. */
  box: Box;
}

/** Shrinks a box and bounds the objective on it, by every means that the model's size allows. */
export class BoxBounder implements NodeBounder<PackedBox, BoxBounds> {
  readonly bytesPerNode: number;
  private readonly probing: Throttle;
  private readonly expanding: Throttle = new Throttle(TAYLOR_PAYS);
  private passes: number = 0;
  private readonly operandCount: number;
  private readonly propagation: Propagation;
  private readonly relaxation: Relaxation | undefined;
  private readonly derivatives: DerivativeEnclosure | undefined;
  private readonly taylor: TaylorForm | undefined;
  private readonly branching: Branching;

  constructor(private readonly program: FactorableProgram) {
    this.propagation = new Propagation(program);
    this.branching = new Branching(this.propagation);
    if (canRelax(program)) this.relaxation = new Relaxation(this.propagation);
    const { variableCount: n, nodes } = program;
    this.bytesPerNode = bytesPerBox(n);
    this.probing = new Throttle(PROBING_PAYS, Math.max(1, n / CHEAPLY_PROBED) ** 1.5);
    this.operandCount = nodes.reduce((count, { operands }) => count + operands.length, n);
    if (n <= MOST_DIFFERENTIATED && n * n * nodes.length <= MOST_HESSIAN_TERMS) {
      this.derivatives = new DerivativeEnclosure(program);
      this.taylor = new TaylorForm(this.derivatives);
    }
  }

  get work(): number {
    const { relaxation, passes, operandCount } = this;
    const weight = relaxation || this.taylor ? RELAXED_OPERAND_WORK : OPERAND_WORK;
    return passes * (operandCount + PASS_OVERHEAD) * weight + (relaxation?.simplex.work ?? 0);
  }

  *examine(packed: PackedBox, cutoff: number): Generator<undefined, BoxBounds | undefined> {
    const { propagation, program } = this;
    const box = unpackBox(packed);
    const bounds: BoxBounds = {
      bound: -Infinity,
      lagrangianBound: -Infinity,
      multipliers: new Float64Array(program.rows.length),
      objectiveBound: -Infinity,
      x: new Float64Array(box.length),
      box,
    };
    propagation.load(box);
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      this.passes++;
      if (!propagation.contract(cutoff, PROPAGATION_ROUNDS)) return undefined;
      const before = propagation.box;
      if (pass === 0) bounds.x = Float64Array.from(before, (range) => range.middle);
      bounds.objectiveBound = propagation.ranges[program.objective].lower;
      if (!(yield* this.relax(bounds, cutoff))) return undefined;
      yield;
      if (!this.expand(bounds, cutoff)) return undefined;
      // The first box goes without, so that a short time limit still gets a bound.
      if (pass === 0 && this.passes > 1 && !(yield* this.probe(cutoff))) return undefined;
      if (shareLeft(before, propagation.box) > WORTHWHILE_SHARE) break;
    }
    bounds.bound = Math.max(bounds.lagrangianBound, bounds.objectiveBound);
    bounds.box = propagation.box;
    bounds.box.forEach(({ lower, upper }, j) => {
      bounds.x[j] = clamp(bounds.x[j] || 0, lower, upper);
    });
    return bounds;
  }

  split(): PackedBox[] {
    return this.branching.split(this.relaxation)?.map(packBox) ?? [];
  }

  /** Each of these returns false once the box is ruled out. */
  private *relax(bounds: BoxBounds, cutoff: number): Generator<undefined, boolean> {
    const { relaxation, propagation } = this;
    if (!relaxation) return true;
    relaxation.load();
    let bound = yield* relaxation.minimize(this.program.objective, 1);
    for (let round = 0; round < TANGENT_ROUNDS && bound < cutoff && relaxation.sharpen(); round++) {
      bound = yield* relaxation.resolve();
    }
    if (bound >= cutoff) return false;
    if (bound >= bounds.lagrangianBound) {
      bounds.lagrangianBound = bound;
      bounds.multipliers = relaxation.constraintMultipliers();
      bounds.x = bounds.x.map((_, j) => relaxation.valueOf(j));
    }
    return relaxation.coordinates.nodes.every((node, column) =>
      propagation.narrow(node, relaxation.allowed(column, bound, cutoff)),
    );
  }

  private expand(bounds: BoxBounds, cutoff: number): boolean {
    const { derivatives, taylor, propagation } = this;
    if (!derivatives || !taylor || !this.expanding.isDue()) return true;
    const { box } = propagation;
    derivatives.evaluate(box);
    const form = taylor.bound(bounds.multipliers, propagation.ranges, cutoff);
    this.expanding.note(form !== undefined && form.bound > bounds.lagrangianBound);
    if (form && form.bound >= cutoff) return false;
    if (form && form.bound > bounds.lagrangianBound) {
      bounds.lagrangianBound = form.bound;
      bounds.multipliers = form.multipliers;
      bounds.x = form.x;
    }
    return box.every(
      (_, j) =>
        propagation.narrow(j, bestFace(derivatives, j)) &&
        (!form || propagation.narrow(j, form.box[j])),
    );
  }

  /** Minimises and maximises each variable over the relaxation. */
  private *probe(cutoff: number): Generator<undefined, boolean> {
    const { relaxation, propagation, program } = this;
    if (!relaxation || !this.probing.isDue()) return true;
    const before = propagation.box;
    relaxation.limitObjective(cutoff);
    const ranges = yield* relaxation.ranges();
    const isLeft = ranges?.every((range, j) => propagation.narrow(j, range)) ?? false;
    this.probing.note(
      !isLeft || shareLeft(before, propagation.box) < PROBED_SHARE ** before.length,
    );
    // Branching reads the objective's solution.
    return isLeft && (yield* relaxation.minimize(program.objective, 1)) < cutoff;
  }
}

function shareLeft(before: Box, after: Box): number {
  return before.reduce(
    (share, { width }, j) => (width > 0 ? (share * after[j].width) / width : share),
    1,
  );
}
