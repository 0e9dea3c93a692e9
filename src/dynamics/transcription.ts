import { Constant, Sum, type Expression } from '../expression/expression.js';
import { replaceTotals } from '../expression/rows.js';
import { Variable } from '../expression/symbols.js';
import { mapChoice, type Constraint, type ModelDefinition } from '../model/definition.js';
import type { Snapshot } from '../model/snapshot.js';
import { Functional, Observation, signalsIn, type Signal } from '../model/trajectory-symbols.js';
import { clamp } from '../problem/vectors.js';
import type { Draft } from './draft.js';
import { Grid } from './grid.js';
import { shareAt } from './mesh.js';
import { observedRows } from './observations.js';
import { NODES, POINTS, RADAU_POINTS, SLOPES, STAGES, WEIGHTS } from './radau.js';
import { Solution } from './solution.js';
import type { Phase, System } from './system.js';
import { Template } from './template.js';

/** The rows that stand for one constraint or equation. A multiplier over its weight does not depend on the mesh. */
export interface RowFamily {
  readonly first: number;
  readonly shares: number[];
  readonly weights: number[];
}

/**
 * A model with its trajectories collocated on one set of meshes. The model's own variables come first. Its own
 * constraints do too, though one that holds at all times has a row for each point.
 */
export class Transcription {
  readonly definition: ModelDefinition;
  readonly grids: readonly Grid[];
  /** One for each of the model's constraints, and then one for each that the trajectories add. */
  readonly families: RowFamily[] = [];
  private readonly constraints: Constraint[] = [];
  private readonly images: Map<Functional, Expression> = new Map();
  private readonly start: number[];
  private readonly scales: number[];

  constructor(
    readonly system: System,
    { solution, scales, units }: Draft,
  ) {
    const { definition, phases } = system;
    const variables = definition.variables.slice();
    const translate = (expression: Expression): Expression => this.translate(expression);
    this.grids = phases.map(
      (phase, p) => new Grid(phase, solution.paths[p], units[p], variables, translate),
    );
    const added = variables.slice(definition.variables.length);
    this.start = [
      ...Array.from(solution.x).slice(0, scales.length),
      ...added.map(({ start }) => start),
    ];
    this.scales = [...scales, ...added.map(({ scale }) => scale ?? NaN)];
    definition.constraints.forEach((constraint, i) =>
      this.addConstraint(constraint, system.phaseOfRow[i]),
    );
    for (const phase of phases) this.addEquations(phase);
    const objective = definition.objective && translate(definition.objective);
    this.definition = { ...definition, variables, constraints: this.constraints, objective };
  }

  /** With the model's numbers at another moment. */
  snapshot(written: Snapshot): Snapshot {
    const [start, scales] = [Float64Array.from(this.start), Float64Array.from(this.scales)];
    const [lower, upper] = [start.slice(), start.slice()];
    lower.set(written.lower);
    upper.set(written.upper);
    for (const grid of this.grids) grid.writeBounds(lower, upper);
    const off = written.off.length === 0 ? written.off : written.off.flatMap((i) => this.rowsOf(i));
    return { ...written, definition: this.definition, start, lower, upper, scales, off };
  }

  /** The way back. */
  solutionAt(x: readonly number[], parameters: Float64Array): Solution {
    const { system } = this;
    const paths: Solution['paths'][number][] = [];
    const solution = new Solution(system, parameters, x, paths);
    for (const grid of this.grids) paths.push(grid.pathAt(x, solution.spanOf(grid.phase)));
    return solution;
  }

  rowsOf(family: number): number[] {
    const { first, shares } = this.families[family];
    return shares.map((_, k) => first + k);
  }

  /** Its guess, with multipliers that follow those of another transcription of the same system. */
  warmStartFrom(
    other: Transcription,
    multipliers: readonly number[],
  ): { x: number[]; multipliers: number[] } {
    const own = this.families.flatMap(({ shares, weights }, f) => {
      const old = other.families[f];
      const densityAt = (k: number): number => multipliers[old.first + k] / old.weights[k];
      let right = 0;
      return shares.map((share, k) => {
        while (right < old.shares.length - 1 && old.shares[right] < share) right++;
        const left = Math.max(0, right - 1);
        const part = clamp(
          (share - old.shares[left]) / (old.shares[right] - old.shares[left]) || 0,
          0,
          1,
        );
        return weights[k] * ((1 - part) * densityAt(left) + part * densityAt(right));
      });
    });
    return { x: this.start, multipliers: own };
  }

  /** An expression that does not depend on the time, over this model's variables. */
  translate(expression: Expression): Expression {
    const template = Template.of(expression);
    const image = template.copy((leaf) => {
      if (leaf instanceof Functional) return this.imageOf(leaf);
      return leaf instanceof Variable && !(leaf instanceof Observation)
        ? this.system.check(leaf)
        : leaf;
    });
    if (!template.leaves.some((leaf) => leaf instanceof Observation)) return image;
    return replaceTotals([image], (total) =>
      total.terms.some((term) => term instanceof Observation)
        ? new Sum(this.rows(total.formula.body), undefined, 0)
        : total,
    )[0];
  }

  /** Each row of an expression over columns and an observation. */
  rows(expression: Expression): Expression[] {
    return observedRows(
      expression,
      this.system.definition,
      (symbol) => this.grids[this.system.phaseOf(symbol).position],
    );
  }

  private imageOf(functional: Functional): Expression {
    if (!this.images.has(functional)) {
      const { call, argument } = functional;
      const grid = this.grids[this.system.phaseOf(functional).position];
      const last = grid.mesh.length - 1;
      const image =
        call === 'integral'
          ? grid.integral(argument)
          : grid.at(argument, ...((call === 'initial' ? [0, 0] : [last, 1]) as [number, number]));
      this.images.set(functional, image);
    }
    return this.images.get(functional) as Expression;
  }

  private addConstraint(constraint: Constraint, phase: Phase | undefined): void {
    const { name, body, lower, upper, hasTwoSides, startMultiplier } = constraint;
    const family = this.openFamily();
    if (!phase) {
      const row = { name, body: this.translate(body), lower, upper, hasTwoSides, startMultiplier };
      const choice =
        constraint.choice && mapChoice(constraint.choice, (part) => this.translate(part));
      return this.addRow(family, { ...row, choice }, 0, 1);
    }
    const grid = this.grids[phase.position];
    const hasControl = signalsIn([body]).some(({ role }) => role === 'control');
    grid.mesh.forEach((interval, k) => {
      // An equality has one row for each coefficient of a control. An inequality also holds where a control has just jumped.
      const places =
        lower === upper ? RADAU_POINTS[interval.degree] : hasControl || k === 0 ? NODES : POINTS;
      for (const place of places) {
        const row = { name, body: grid.at(body, k, place), lower, upper, startMultiplier: 0 };
        this.addRow(
          family,
          row,
          shareAt(interval, place),
          (interval.to - interval.from) / places.length,
        );
      }
    });
  }

  private addEquations({ position, states, rates, trajectory }: Phase): void {
    const grid = this.grids[position];
    const isZero = { lower: 0, upper: 0, startMultiplier: 0 };
    states.forEach((state, j) => {
      const family = this.openFamily();
      const name = `${state.name}'`;
      // The tail of a pulse is a constant such as 1e-60, which no solve can meet to a share of itself. Beside 1 it rounds away.
      const level = Number(signalsIn([rates[j]]).some(({ role }) => role === 'time'));
      grid.mesh.forEach((interval, k) => {
        const [nodes, unit] = [grid.nodesOf(j, k), grid.units[j][k]];
        for (let i = 0; i < STAGES; i++) {
          const change = grid.overDuration(grid.at(rates[j], k, POINTS[i]));
          const weights = [...SLOPES[i], interval.from - interval.to].map(
            (weight) => weight / unit,
          );
          const body = new Sum([...nodes, change], weights, level);
          this.addRow(
            family,
            { name, body, ...isZero, lower: level, upper: level },
            shareAt(interval, POINTS[i]),
            WEIGHTS[i] * unit,
          );
        }
      });
      this.addEnd(state, 'initial', grid.nodesOf(j, 0)[0]);
      this.addEnd(state, 'final', grid.nodesOf(j, grid.mesh.length - 1)[STAGES]);
    });
    if (trajectory.from instanceof Constant && trajectory.to instanceof Constant) return;
    this.addRow(
      this.openFamily(),
      { name: 'duration', body: grid.duration, ...isZero, upper: Infinity },
      0,
      1,
    );
  }

  /** An end that is a number is a bound, and needs no row. */
  private addEnd(state: Signal, end: 'initial' | 'final', node: Variable): void {
    const value = state[end];
    if (!value || value instanceof Constant) return;
    const body = node.sub(this.translate(value));
    const row = {
      name: `${end}(${state.name})`,
      body,
      lower: 0,
      upper: 0,
      hasTwoSides: true,
      startMultiplier: 0,
    };
    this.addRow(this.openFamily(), row, 0, 1);
  }

  private openFamily(): RowFamily {
    const family = { first: this.constraints.length, shares: [], weights: [] };
    this.families.push(family);
    return family;
  }

  private addRow(family: RowFamily, row: Constraint, share: number, weight: number): void {
    this.constraints.push(row);
    family.shares.push(share);
    family.weights.push(weight);
  }
}
