import type { Row } from '../../simplex/row.js';
import { Side } from '../../simplex/tableau.js';
import { RootCuts } from '../relaxation/root-cuts.js';
import type { LinearModel } from './linear-model.js';
import type { NodeProgram } from './node-program.js';

const CUTS_PER_ROUND = 100;
/** A cut may have this many entries, and this share of the columns. */
const SPARSE_ENTRIES = 50;
const SPARSE_SHARE = 0.15;
/** A cut leaves once this many solves in a row have had no use for it. */
const MOST_IDLE_SOLVES = 2;
/** Rounds end after this many in a row have each added less than this share to what all have gained. */
const MOST_SLOW_ROUNDS = 3;
const SLOW_SHARE = 0.005;
/** Cuts slow every later solve, so they have to take the bound this share of the way to the cutoff. */
const WORTHWHILE_SHARE = 0.1;
/** An implication has to be missed by this share of its terms. */
const LEAST_MISS = 1e-3;

/** Strengthens the first relaxation by rounds of cuts. */
export class Root {
  /** The model with the cuts, within what is left of the first node. */
  model: LinearModel;
  bound: number = -Infinity;
  private cuts: Row[] = [];
  private plainBound: number = -Infinity;
  /** What it takes to come back to the first node. */
  private saved: { mark: number; basis: Int8Array } | undefined;
  private readonly separator: RootCuts;

  constructor(
    private readonly node: NodeProgram,
    private readonly implications: readonly Row[],
  ) {
    const { domain, values, model, program } = node;
    const { lows, highs } = domain;
    this.model = model;
    this.separator = new RootCuts(
      { lows, highs, isWhole: model.isWhole, values, isRigorous: false },
      program.scaled,
      { cuts: CUTS_PER_ROUND, entries: SPARSE_ENTRIES + SPARSE_SHARE * lows.length },
    );
  }

  get work(): number {
    return this.separator.work;
  }

  /** Returns the last bound. Only the cuts that bind stay loaded. */
  *strengthen(cutoff: number, mostRounds: number): Generator<undefined, number> {
    const { node } = this;
    const first = (this.plainBound = yield* this.solve(cutoff));
    let bound = first;
    for (let round = 0, slow = 0; round < mostRounds && slow < MOST_SLOW_ROUNDS; round++) {
      if (bound >= cutoff || !node.program.isOptimal || !node.integers.isFractional(node.values))
        break;
      const found = yield* this.separator.separate([...node.model.rows, ...this.implications]);
      found.push(...this.missedImplications());
      if (found.length === 0) break;
      this.cuts = [...this.cuts.filter((cut) => cut.idleSolves <= MOST_IDLE_SOLVES), ...found];
      const before = bound;
      bound = yield* this.solve(cutoff);
      slow = bound - before > SLOW_SHARE * (bound - first) ? 0 : slow + 1;
    }
    if (bound < cutoff && this.cuts.length > 0) {
      this.cuts = this.cuts.filter((cut) => cut.idleSolves === 0);
      bound = yield* this.solve(cutoff);
    }
    this.save(bound);
    return bound;
  }

  /** Comes back to the first node, and narrows it by a new cutoff. Cuts that have gained too little go. Returns false if nothing is left. */
  *revisit(cutoff: number): Generator<undefined, boolean> {
    const { node } = this;
    const { mark, basis } = this.saved as NonNullable<Root['saved']>;
    node.domain.undo(mark);
    node.restoreBasis(basis);
    let bound = yield* node.minimize(cutoff);
    const isSlight = bound - this.plainBound < WORTHWHILE_SHARE * (cutoff - this.plainBound);
    if (this.cuts.length > 0 && cutoff < Infinity && isSlight) {
      this.cuts = [];
      bound = yield* this.solve(cutoff);
    }
    if (bound >= cutoff) return false;
    node.narrowByCost(bound, cutoff);
    if (!node.domain.propagate()) return false;
    this.save(bound);
    return true;
  }

  private save(bound: number): void {
    const { model, domain } = this.node;
    const [lows, highs] = [domain.lows.slice(), domain.highs.slice()];
    this.bound = bound;
    this.model = { ...model, lows, highs, rows: [...model.rows, ...this.cuts] };
    this.saved = { mark: domain.trail.length, basis: this.node.saveBasis() };
  }

  private *solve(cutoff: number): Generator<undefined, number> {
    const { node } = this;
    node.load([...node.model.rows, ...this.cuts]);
    const bound = yield* node.minimize(cutoff);
    for (const cut of this.cuts) cut.idleSolves = cut.side === Side.Basic ? cut.idleSolves + 1 : 0;
    if (bound < cutoff) node.narrowByCost(bound, cutoff);
    return bound;
  }

  private missedImplications(): Row[] {
    const { values } = this.node;
    const shareOf = (row: Row): number => row.missAt(values) / Math.max(1, row.sizeAt(values));
    return this.implications
      .filter((row) => row.missAt(values) > 0 && shareOf(row) > LEAST_MISS)
      .sort((a, b) => shareOf(b) - shareOf(a))
      .slice(0, CUTS_PER_ROUND);
  }
}
