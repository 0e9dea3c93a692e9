import { isCurve, Regularity } from '../../interval/curves.js';
import { Interval, ONE } from '../../interval/interval.js';
import { nodePressures, Pressure, pressureBelow } from '../../interval/pressure.js';
import type { Propagation } from '../../interval/propagation.js';
import { reachablePart } from '../../interval/whole.js';
import { addUp } from '../../interval/rounding.js';
import { valueOf } from '../../interval/values.js';
import { Op } from '../../operators/operators.js';
import { Row } from '../../simplex/row.js';
import { Side } from '../../simplex/tableau.js';
import { convexParts, type TangentPlane } from './convex-parts.js';
import { Envelopes, type Combination } from './envelopes.js';
import { rowOf } from './inequality.js';
import { LinearProgram, type Goal } from './linear-program.js';
import { RowProducts } from './row-products.js';
import { Tangents } from './tangents.js';

/** A cut leaves the program once this many solves in a row have had no use for it. */
const MOST_IDLE_SOLVES = 4;
/** A miss below this share of a node's value is within the simplex method's tolerance. */
const LEAST_MISS = 1e-10;
/** A curve gets no tangent in a round where another's miss costs the bound this many times more. */
const MISS_RANGE = 100;
/** A cut from the pool has to be missed by this share of its terms. */
const LEAST_POOL_MISS = 1e-4;
const CUTS_PER_ROUND = 30;
/** What making one row costs, in the simplex method's units of work. */
const ROW_WORK = 600;

/** The basis and the cuts that a box leaves to its parts. */
export interface Legacy {
  /** Of the columns, then of the lasting rows, then of the cuts. */
  readonly sides: Int8Array;
  readonly cuts: readonly Row[];
}

/** The rows that surround one node, and the operands' ranges that they were made for. */
interface Envelope {
  readonly node: number;
  readonly pressure: Pressure;
  readonly rows: Row[];
  readonly madeFor: Interval[];
}

interface Missed {
  readonly node: number;
  readonly miss: number;
  readonly cut: Row | undefined;
}

/** As many as any operation has on both sides together. */
const CURVE_ROWS = 8;
const OTHER_ROWS = 4;

/**
 * A linear program that holds every feasible point of a propagation's box. It has a column for each
 * variable, nonlinear node and inner sum, and is solved from the last basis as the box changes.
 */
export class Relaxation {
  /** By node, in the last solution. */
  readonly values: Float64Array;
  readonly program: LinearProgram;
  readonly tangents: Tangents;
  /** The model's rows, then those that define inner sums. */
  readonly linearRows: readonly Row[];
  /** Cuts that hold throughout the first box, and join the program when they are missed. */
  pool: Row[] = [];
  readonly nonlinear: readonly number[];
  readonly pressures: Uint8Array;
  readonly goal: Goal;
  private readonly lasting: Row[];
  private cuts: Row[] = [];
  private readonly envelopes: Envelope[] = [];
  private readonly surrounder: Envelopes;
  private readonly products: RowProducts;
  private readonly planes: ReadonlyMap<number, TangentPlane>;
  /** The node that each envelope row or tangent holds. */
  private readonly holders: WeakMap<Row, number> = new WeakMap();
  private writing: { envelope: Envelope; count: number } | undefined;
  private ownWork: number = 0;

  /** The propagation's present box is the first, and every later one lies within it. */
  constructor(
    private readonly propagation: Propagation,
    rowsPressed: readonly Pressure[],
  ) {
    const { program, users, ranges } = propagation;
    const { nodes, variableCount } = program;
    const columns = [...nodes.keys()].filter((k) => nodes[k].op !== Op.Sum || users[k].length > 0);
    this.values = new Float64Array(nodes.length);
    this.program = new LinearProgram(columns, propagation);
    this.tangents = new Tangents(propagation);
    this.nonlinear = columns.filter((k) => k >= variableCount && nodes[k].op !== Op.Sum);
    this.linearRows = [
      ...program.rows.map((sum, i) => this.limited(sum, program.limits[i])),
      ...columns.flatMap((k) => (nodes[k].op === Op.Sum ? (this.definition(k) ?? []) : [])),
    ];
    const { operands, weights, constant } = nodes[program.objective];
    this.goal = { terms: rowOf(operands, weights, -Infinity, Infinity), offset: constant.lower };
    this.products = new RowProducts(propagation, this.linearRows);
    this.pressures = nodePressures(program, rowsPressed, ranges);
    for (const { products } of this.products.pairs) {
      for (const node of products) if (node >= 0) this.pressures[node] = Pressure.Both;
    }
    this.planes = convexParts(propagation, this.pressures);
    this.surrounder = new Envelopes(propagation, (combination, limit) =>
      this.write(combination, limit),
    );
    for (const node of this.nonlinear) this.addEnvelope(node);
    this.lasting = [...this.linearRows, ...this.envelopes.flatMap(({ rows }) => rows)];
  }

  get work(): number {
    return this.ownWork + this.program.scaled.work;
  }

  /** A lower bound on the objective: ∞ if the box is proved to hold no feasible point. */
  *minimize(
    cutoff: number,
    goal: Goal = this.goal,
    more: readonly Row[] = [],
  ): Generator<undefined, number> {
    this.refresh();
    const bound = yield* this.program.minimize(this.lasting.concat(this.cuts, more), goal, cutoff);
    if (bound >= cutoff) return bound;
    this.program.scaled.readValues(this.values);
    for (const cut of this.cuts) cut.idleSolves = cut.side === Side.Basic ? cut.idleSolves + 1 : 0;
    this.cuts = this.cuts.filter(({ idleSolves }) => idleSolves <= MOST_IDLE_SOLVES);
    return bound;
  }

  /** Adds tangents that cut the solution off. Returns about how much the misses that they mend cost the bound. */
  addTangents(): number {
    const { tangents, values } = this;
    const missed = this.missedTangents();
    if (missed.length === 0) return 0;
    const forces = this.forces();
    const costOf = ({ node, miss }: Missed): number =>
      forces[node] === 0 ? 0 : Math.abs(forces[node]) * miss;
    const total = missed.reduce((sum, each) => sum + costOf(each), 0);
    const slight = total < Infinity ? total / (MISS_RANGE * missed.length) : 0;
    const count = this.cuts.length;
    for (const each of missed) {
      if (costOf(each) > 0 && costOf(each) < slight) continue;
      const cut = each.cut ?? tangents.at(each.node, values);
      if (!cut || !(cut.missAt(values) > 0)) continue;
      this.holders.set(cut, each.node);
      this.cuts.push(cut);
    }
    this.ownWork += ROW_WORK * missed.length;
    return this.cuts.length > count ? total || Number.MIN_VALUE : 0;
  }

  /** Adds the cuts that the solution misses most, from the pool and from products of rows. Returns whether there were any. */
  addCuts(): boolean {
    const { values, pool, products } = this;
    const missed: [share: number, cut: Row][] = [];
    for (const cut of pool) {
      const miss = cut.missAt(values);
      const share = miss > 0 ? miss / cut.sizeAt(values) : 0;
      if (share > LEAST_POOL_MISS && !this.cuts.includes(cut)) missed.push([share, cut]);
    }
    missed.sort((a, b) => b[0] - a[0]);
    const cuts = [
      ...missed.slice(0, CUTS_PER_ROUND).map(([, cut]) => cut),
      ...products.separate(values, CUTS_PER_ROUND),
    ];
    this.add(cuts);
    this.ownWork += 30 * (pool.length + products.termCount) + 3 * ROW_WORK * cuts.length;
    return cuts.length > 0;
  }

  /** They have to hold in the present box. */
  add(cuts: readonly Row[]): void {
    for (const cut of cuts) {
      cut.side = Side.Basic;
      cut.idleSolves = 0;
      this.cuts.push(cut);
    }
  }

  remove(cuts: ReadonlySet<Row>): void {
    this.cuts = this.cuts.filter((cut) => !cuts.has(cut));
    this.pool = this.pool.filter((cut) => !cuts.has(cut));
  }

  /** Narrows the columns by their reduced costs, right after a solve that gave this bound. */
  narrowByCost(bound: number, cutoff: number): boolean {
    const margin = addUp(cutoff, -bound);
    const { propagation, program } = this;
    return (
      !(margin < Infinity) ||
      program.dualBound.narrowAll(margin, (column, allowed) => propagation.suggest(column, allowed))
    );
  }

  /** The row that keeps the objective at most the cutoff. */
  objectiveRow(cutoff: number): Row {
    return this.limited(this.propagation.program.objective, new Interval(-Infinity, cutoff));
  }

  /** The multiplier of each of the program's rows in the solution. */
  constraintMultipliers(): Float64Array {
    const { scaled } = this.program;
    const given = scaled.multipliers();
    const multipliers = new Float64Array(this.propagation.program.rows.length);
    for (let i = 0, at = 0; i < multipliers.length; i++) {
      const row = this.linearRows[i];
      if (scaled.rows[at] !== row) continue;
      const multiplier = given[at++];
      if (Number.isFinite(multiplier * (multiplier > 0 ? row.upper : row.lower)))
        multipliers[i] = multiplier;
    }
    return multipliers;
  }

  /** By node: what a unit of it would be worth, were its own cuts and range not holding it. */
  forces(): Float64Array {
    const { scaled, dualBound } = this.program;
    const multipliers = scaled.multipliers();
    const forces = new Float64Array(this.values.length);
    for (const node of this.nonlinear) forces[node] = dualBound.slopeOf(node);
    scaled.rows.forEach((row, i) => {
      const node = multipliers[i] === 0 ? undefined : this.holders.get(row);
      if (node !== undefined)
        forces[node] -= multipliers[i] * row.values[row.columns.indexOf(node)];
    });
    return forces;
  }

  bequeath(): Legacy {
    const { lasting, values } = this;
    const cuts = this.cuts.slice();
    const sides = new Int8Array(values.length + lasting.length + cuts.length);
    sides.set(this.program.scaled.sides);
    for (let i = 0; i < lasting.length; i++) sides[values.length + i] = lasting[i].side;
    for (let i = 0; i < cuts.length; i++) sides[values.length + lasting.length + i] = cuts[i].side;
    return { sides, cuts };
  }

  inherit({ sides, cuts }: Legacy): void {
    const { lasting, values } = this;
    this.program.scaled.sides.set(sides.subarray(0, values.length));
    this.cuts = [];
    this.add(cuts);
    for (let i = 0; i < lasting.length; i++) lasting[i].side = sides[values.length + i];
    for (let i = 0; i < cuts.length; i++) cuts[i].side = sides[values.length + lasting.length + i];
  }

  /** A plain curve's miss is known without making its cut. */
  private missedTangents(): Missed[] {
    const { tangents, values } = this;
    const { nodes, isWhole } = this.propagation.program;
    const missed: Missed[] = [];
    const note = (node: number, miss: number, cut: Row | undefined): void => {
      if (!(miss <= LEAST_MISS * Math.abs(values[node]) + LEAST_MISS ** 2))
        missed.push({ node, miss, cut });
    };
    for (const node of this.nonlinear) {
      const side = tangents.bendOf(node);
      if (!(this.pressures[node] & pressureBelow(side))) continue;
      const operand = nodes[node].operands[0];
      const cut =
        isWhole[operand] || tangents.switches.has(operand) ? tangents.at(node, values) : undefined;
      note(node, cut?.missAt(values) ?? side * (valueOf(nodes[node], values) - values[node]), cut);
    }
    for (const [node, plane] of this.planes) {
      const cut = plane(values);
      if (cut) note(node, cut.missAt(values), cut);
    }
    this.ownWork += 3 * ROW_WORK * this.planes.size + 40 * this.nonlinear.length;
    return missed;
  }

  private limited(sum: number, limit: Interval): Row {
    const { nodes, isWhole } = this.propagation.program;
    const { operands, weights, constant } = nodes[sum];
    const { lower, upper } = (isWhole[sum] ? reachablePart(nodes[sum], limit) : limit).sub(
      constant,
    );
    return rowOf(operands, weights, lower, upper);
  }

  private definition(sum: number): Row | undefined {
    const { program, regularity } = this.propagation;
    const { operands, weights, constant } = program.nodes[sum];
    if (!program.isRequired[sum] && regularity[sum] === Regularity.Partial) return undefined;
    return rowOf([...operands, sum], [...weights, ONE.neg()], -constant.upper, -constant.lower);
  }

  /** A curve that is pressed only toward its tangents needs no more than those that a solution asks for. */
  private addEnvelope(node: number): void {
    const { nodes } = this.propagation.program;
    const pressure = this.pressures[node];
    const bend = this.tangents.bendOf(node);
    if (pressure === Pressure.None || pressure === pressureBelow(bend)) return;
    const count = isCurve(nodes[node]) ? CURVE_ROWS : OTHER_ROWS;
    const rows = Array.from(
      { length: pressure === Pressure.Both ? count : OTHER_ROWS },
      () => new Row([], [], -Infinity, Infinity),
    );
    for (const row of rows) this.holders.set(row, node);
    this.envelopes.push({ node, pressure, rows, madeFor: [] });
  }

  private refresh(): void {
    const { ranges, program } = this.propagation;
    for (const envelope of this.envelopes) {
      const { node, rows, madeFor } = envelope;
      const { op, operands } = program.nodes[node];
      let isCurrent = op !== Op.Div || madeFor[2] === ranges[node];
      for (let e = 0; e < operands.length; e++) isCurrent &&= madeFor[e] === ranges[operands[e]];
      if (isCurrent && program.isRequired[node]) continue;
      for (let e = 0; e < operands.length; e++) madeFor[e] = ranges[operands[e]];
      if (op === Op.Div) madeFor[2] = ranges[node];
      const writing = (this.writing = { envelope, count: 0 });
      this.surrounder.surround(node, envelope.pressure);
      for (let k = writing.count; k < rows.length; k++) rows[k].upper = Infinity;
      this.ownWork += (op === Op.Mul ? ROW_WORK / 4 : ROW_WORK) * rows.length;
    }
  }

  private write(combination: Combination, limit: number): void {
    const writing = this.writing as NonNullable<Relaxation['writing']>;
    const { node, pressure, rows } = writing.envelope;
    let own = 0;
    for (const [factor, column] of combination) if (column === node) own = factor;
    const isIdle = own === 0 || !(pressure & (own < 0 ? Pressure.Down : Pressure.Up));
    const row = rows[writing.count];
    if (!row || (isIdle && pressure !== Pressure.Both)) return;
    writing.count++;
    row.columns = combination.map(([, column]) => column);
    row.values = combination.map(([factor]) => factor);
    row.upper = Number.isNaN(limit) ? Infinity : limit;
  }
}
