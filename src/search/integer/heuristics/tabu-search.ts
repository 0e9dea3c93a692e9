import type { Box } from '../../../interval/program.js';
import { clamp } from '../../../problem/vectors.js';
import { declaredBox } from '../../spatial/first-box.js';
import type { IntegerContext } from '../integer-context.js';
import { AbsorbingRows } from './absorbing-rows.js';
import type { Heuristic } from './heuristic.js';
import { LatticePoint } from './lattice-point.js';

/** Moves in one try, for each variable. */
const MOVES_PER_VARIABLE = 20;
/** The most for one try: some hundredths of a second, or this much for each node of a large model. */
const MOST_WORK = 2e7;
const WORK_PER_NODE = 5e4;
/** A variable may not move back for up to this many moves, and this share of the variables' number. */
const TENURE = 4;
const TENURE_SHARE = 0.2;
/** A row's penalty grows by this factor for each move that leaves it broken, and all ease off at a feasible point. */
const TIGHTENING = 1.15;
const EASING = 0.9;
/** Keeps a penalty from overflowing or vanishing. */
const PENALTY_RANGE = 1e12;

/** Takes the best step of one integer variable again and again, even uphill or into infeasibility, and does not turn back at once. */
export class TabuSearch implements Heuristic {
  readonly mostShare: number = 1;
  private readonly rows: AbsorbingRows | undefined;
  private point: LatticePoint | undefined;
  /** By row's sum. */
  private readonly penalties: Float64Array;
  private readonly costs: Float64Array;
  private readonly excesses: Float64Array;
  private tries: number = 0;

  constructor(private readonly context: IntegerContext) {
    const { program, users } = context.bounder.propagation;
    this.rows = AbsorbingRows.of(program, users, declaredBox(context.problem));
    this.penalties = Float64Array.from(
      program.nodes,
      ({ weights }) => 1 / weights.reduce((most, { magnitude }) => Math.max(most, magnitude), 1),
    );
    this.costs = new Float64Array(program.nodes.length);
    this.excesses = new Float64Array(program.nodes.length);
  }

  get ownWork(): number {
    return this.point?.work ?? 0;
  }

  isApt(): boolean {
    return this.context.isEnclosed && this.rows !== undefined;
  }

  *run(relaxed: Float64Array): Generator<undefined, void> {
    const { bounder, incumbent, localSolves, scheduler, random } = this.context;
    const { program, users } = bounder.propagation;
    const rows = this.rows as AbsorbingRows;
    const point = (this.point ??= new LatticePoint(program, users));
    const box = bounder.firstBox as Box;
    const movable = incumbent.integers.filter((j) => !box[j].isPoint);
    const from = this.tries++ % 3 === 1 ? incumbent.point?.x : undefined;
    const x = localSolves.round(from ?? relaxed.map((value) => value + random() - 0.5));
    for (const j of incumbent.integers) x[j] = clamp(x[j], box[j].lower, box[j].upper);
    for (const j of rows.variables) x[j] = 0;
    point.load(x);
    const barredUntil = new Int32Array(2 * x.length);
    const lastWork = point.work + Math.max(MOST_WORK, WORK_PER_NODE * program.nodes.length);
    let best = { value: incumbent.cutoff, x: undefined as Float64Array | undefined };
    for (
      let moves = 1;
      moves < MOVES_PER_VARIABLE * movable.length && point.work < lastWork;
      moves++
    ) {
      const value = this.assess(rows, point);
      if (value < best.value) best = { value, x: point.values.slice() };
      const move = this.bestMove(movable, box, (candidate) => barredUntil[candidate] > moves);
      if (move < 0) continue;
      point.move(move >> 1, point.values[move >> 1] + (move & 1 ? 1 : -1));
      barredUntil[move ^ 1] = moves + 2 + random() * (TENURE + TENURE_SHARE * movable.length);
      yield* scheduler.pause();
      if (scheduler.isStopped) break;
    }
    if (!best.x) return;
    const found = best.x.slice(0, x.length);
    for (const sum of program.rows) rows.settle(sum, best.x[sum], found);
    if (!localSolves.offer(found)) yield* localSolves.complete(found);
  }

  /** Brings the rows' costs and penalties up to date. Returns the objective, or ∞ at an infeasible point. */
  private assess(rows: AbsorbingRows, point: LatticePoint): number {
    const { penalties, costs, excesses } = this;
    const { program } = this.context.bounder.propagation;
    let value = point.values[program.objective];
    for (const sum of program.rows) {
      value += costs[sum] = rows.settle(sum, point.values[sum]);
      excesses[sum] = rows.excess;
      if (rows.excess === 0) continue;
      penalties[sum] = Math.min(PENALTY_RANGE, penalties[sum] * TIGHTENING);
      value = Infinity;
    }
    if (value < Infinity)
      for (const sum of program.rows)
        penalties[sum] = Math.max(1 / PENALTY_RANGE, penalties[sum] * EASING);
    point.work += 30 * program.rows.length;
    return value;
  }

  /** Twice the variable, and 1 more for a step up. −1 if every move is barred or leads where the model is undefined. */
  private bestMove(
    movable: readonly number[],
    box: Box,
    isBarred: (move: number) => boolean,
  ): number {
    const point = this.point as LatticePoint;
    let chosen = -1;
    let least = Infinity;
    const first = Math.floor(this.context.random() * movable.length);
    for (let k = 0; k < 2 * movable.length; k++) {
      const j = movable[(first + (k >> 1)) % movable.length];
      const value = point.values[j] + (k & 1 ? 1 : -1);
      if (!box[j].has(value) || isBarred(2 * j + (k & 1))) continue;
      point.move(j, value);
      const change = this.changeOf(point);
      point.undo();
      if (change < least && change > -Infinity) [least, chosen] = [change, 2 * j + (k & 1)];
    }
    return chosen;
  }

  private changeOf({ values, changed, before, changedCount }: LatticePoint): number {
    const { penalties, costs, excesses } = this;
    const rows = this.rows as AbsorbingRows;
    const { objective } = this.context.bounder.propagation.program;
    let change = 0;
    for (let at = 0; at < changedCount; at++) {
      const node = changed[at];
      if (node === objective) change += values[node] - before[at];
      if (!rows.limits[node]) continue;
      change +=
        rows.settle(node, values[node]) -
        costs[node] +
        penalties[node] * (rows.excess - excesses[node]);
    }
    return change;
  }
}
