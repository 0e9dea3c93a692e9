import { DerivativeEnclosure } from '../../interval/derivatives.js';
import type { Propagation } from '../../interval/propagation.js';
import type { BoxBounds } from './box-bounds.js';
import { bestFace } from './monotonicity.js';
import { TaylorForm } from './taylor.js';
import { Throttle } from '../tree/throttle.js';

/** The rate of success at which these tests pay for their cost. */
const PAYS = 0.05;
/** Interval Hessians are dense, and past these sizes they cost more than they prove. */
const MOST_DIFFERENTIATED = 40;
const MOST_HESSIAN_TERMS = 2e6;
/** What one node costs, and one more variable that it may depend on, in the simplex method's units of work. */
const NODE_WORK = 2000;
const ENTRY_WORK = 100;

/** The tests on a box that rest on derivatives: the Taylor form, and monotonicity. */
export class Expansion {
  work: number = 0;
  private readonly throttle: Throttle = new Throttle(PAYS);
  private tools: { derivatives: DerivativeEnclosure; taylor: TaylorForm } | undefined;

  constructor(private readonly propagation: Propagation) {}

  /** Raises the bounds and narrows the box where it can. Returns false once the box is ruled out. */
  tighten(bounds: BoxBounds, cutoff: number): boolean {
    const { propagation, throttle } = this;
    const { variableCount: n, nodes } = propagation.program;
    if (n > MOST_DIFFERENTIATED || n * n * nodes.length > MOST_HESSIAN_TERMS) return true;
    const { box } = propagation;
    if (!box.every(({ isBounded }) => isBounded) || !throttle.isDue()) return true;
    const { derivatives, taylor } = (this.tools ??= this.makeTools());
    this.work += nodes.length * (NODE_WORK + ENTRY_WORK * n);
    derivatives.evaluate(box);
    const form = taylor.bound(bounds.multipliers, propagation.ranges, cutoff);
    throttle.note(form !== undefined && form.bound > bounds.lagrangianBound);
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

  private makeTools(): NonNullable<Expansion['tools']> {
    const derivatives = new DerivativeEnclosure(this.propagation.program);
    return { derivatives, taylor: new TaylorForm(derivatives) };
  }
}
