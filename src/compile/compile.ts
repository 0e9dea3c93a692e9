import { rootsOf, type ModelDefinition } from '../model/definition.js';
import { listingOf, type Listing } from '../model/node-list.js';
import type { Snapshot } from '../model/snapshot.js';
import type { Problem, SparsePattern } from '../problem/problem.js';
import { drain } from '../steps.js';
import { Arena, lasting, memory, pausingWithin } from '../wasm/arena.js';
import { GraphStructure } from './structure/structure.js';
import { createDerivatives, type Derivatives } from './assembly/chain.js';
import { ModelData, ParametricValues } from './data.js';
import { RowEvaluator } from './assembly/evaluator.js';
import { explainUndefined } from './explain.js';
import { flatten, flattenListing } from './flatten.js';
import type { Graph } from './graph.js';
import { findKinks, isSurelySmooth, type Kink } from './kinks/find.js';
import { checkOwnership } from './ownership.js';
import { splitIntoRows, type Rows } from './terms/rows.js';

/** A smaller model is solved before an arena has paid. */
const FEWEST_NODES = 1000;
/** Generous, for each node and each variable or constraint, and for derivatives that are dense. */
const BYTES_PER_NODE = 2000;
const BYTES_PER_ITEM = 1200;
const SPARE_BYTES = 2 ** 24;

export interface CompiledProblem extends Problem {
  /** Where its arrays lie, if it has one. */
  readonly arena: Arena | undefined;
  readonly definition: ModelDefinition;
  /** The one last loaded. */
  readonly snapshot: Snapshot;
  /** Its roots are the constraints' bodies, then the objective. */
  readonly graph: Graph;
  /** The same, but with each repeated formula as one node. */
  readonly outline: Graph;
  /** Those of the objective and of the constraints that are on. */
  readonly kinks: readonly Kink[];
  /**
   * Takes the numbers of another snapshot of the same definition, into the same arrays. Throws a
   * `ModelError` if a constraint's limits have become NaN or crossed.
   */
  load(snapshot: Snapshot): void;
}

export function compile(snapshot: Snapshot): CompiledProblem {
  return drain(compileInSteps(snapshot));
}

/** Yields between its passes. */
export function* compileInSteps(snapshot: Snapshot): Generator<undefined, CompiledProblem> {
  const { definition } = snapshot;
  const listing = definition.listing ?? listingOf(rootsOf(definition), true);
  const itemCount = snapshot.start.length + listing.roots.length;
  // What is compiled in the course of a solve shares that solve's arena, and may outlive its group.
  const arena = memory.arena?.root ?? arenaFor(listing.nodes.length, itemCount);
  return yield* pausingWithin(arena, compileListing(listing, snapshot));
}

function* compileListing(
  listing: Listing,
  snapshot: Snapshot,
): Generator<undefined, CompiledProblem> {
  const { definition } = snapshot;
  yield;
  const outline = flattenListing(listing);
  if (!definition.listing)
    checkOwnership(outline, definition, (root) => describeRoot(definition, root));
  yield;
  const split = splitIntoRows(outline, definition.variables.length);
  yield;
  const data = new ModelData(definition);
  const rows = new RowEvaluator(split, data);
  yield;
  const problem = new CompiledModel(definition, outline, data, rows, split);
  problem.load(snapshot);
  return problem;
}

function describeRoot({ constraints }: ModelDefinition, root: number): string {
  return root === constraints.length ? 'the objective' : `constraint '${constraints[root].name}'`;
}

function arenaFor(nodeCount: number, itemCount: number): Arena | undefined {
  if (nodeCount < FEWEST_NODES) return undefined;
  return Arena.create(BYTES_PER_NODE * nodeCount + BYTES_PER_ITEM * itemCount + SPARE_BYTES);
}

class CompiledModel implements CompiledProblem {
  readonly variableCount: number;
  readonly constraintCount: number;
  readonly linkCount: number;
  readonly sense: 1 | -1;
  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly startMultipliers: Float64Array;
  readonly constraintLower: Float64Array;
  readonly constraintUpper: Float64Array;
  readonly jacobianPattern: SparsePattern;
  readonly hessianPattern: SparsePattern;
  readonly structure: GraphStructure;
  readonly arena: Arena | undefined = memory.arena;
  snapshot!: Snapshot;

  private readonly derivatives: Derivatives;
  private readonly parametric: ParametricValues;
  private readonly parametricSlots: Int32Array;
  private readonly firstConstraintSlot: number;
  private readonly objectiveSlot: number;
  private readonly constraintValues: Float64Array;
  private readonly gradientValues: Float64Array;
  private knownGraph: Graph | undefined;
  private knownKinks: readonly Kink[] | undefined;

  constructor(
    readonly definition: ModelDefinition,
    readonly outline: Graph,
    private readonly data: ModelData,
    private readonly rows: RowEvaluator,
    { slots, offsets }: Rows,
  ) {
    this.variableCount = definition.variables.length;
    this.constraintCount = definition.constraints.length;
    this.sense = definition.sense === 'maximize' ? -1 : 1;
    this.start = data.start;
    this.lower = data.lower;
    this.upper = data.upper;
    this.startMultipliers = data.startMultipliers;
    this.constraintLower = data.constraintLower;
    this.constraintUpper = data.constraintUpper;

    const parametricNodes = slots.parametricNodes.view();
    this.parametric = new ParametricValues(
      Array.from(parametricNodes, (node) => outline.expressionOf(node)),
    );
    this.parametricSlots = parametricNodes.map((node) => slots.ofNode[node]);
    this.firstConstraintSlot = this.variableCount + rows.intermediateCount;
    this.objectiveSlot = this.firstConstraintSlot + this.constraintCount;
    this.constraintValues = this.rows.slots.subarray(this.firstConstraintSlot, this.objectiveSlot);
    this.gradientValues = this.rows.adjoints.subarray(0, this.variableCount);

    this.derivatives = createDerivatives(this.rows, this.constraintCount);
    this.linkCount = this.derivatives.linkCount;
    this.jacobianPattern = this.derivatives.jacobianPattern;
    this.hessianPattern = this.derivatives.hessianPattern;
    this.structure = new GraphStructure(
      outline,
      this,
      offsets.subarray(rows.intermediateCount),
      compile,
    );
  }

  get graph(): Graph {
    const { outline, definition } = this;
    return (this.knownGraph ??=
      outline.forms.size > 0 ? lasting(() => flatten(rootsOf(definition))) : outline);
  }

  get kinks(): readonly Kink[] {
    if (this.knownKinks) return this.knownKinks;
    if (this.outline.forms.size > 0 && isSurelySmooth(this.outline)) return (this.knownKinks = []);
    const off = new Set(this.snapshot.off);
    return (this.knownKinks = findKinks(
      this.graph,
      this.graph.roots.filter((_, i) => !off.has(i)),
    ));
  }

  load(snapshot: Snapshot): void {
    const { data, rows, parametric, parametricSlots: slots } = this;
    data.load(snapshot);
    this.structure.load(snapshot);
    parametric.update(data.parameters);
    for (let i = 0; i < slots.length; i++) rows.slots[slots[i]] = parametric.get(i);
    rows.forget();
    rows.offSlots = snapshot.off.map((i) => this.firstConstraintSlot + i);
    if (snapshot.off !== this.snapshot?.off) this.knownKinks = undefined;
    this.snapshot = snapshot;
  }

  objective(x: Float64Array): number {
    this.rows.updateValues(x);
    return this.rows.slots[this.objectiveSlot];
  }

  constraints(x: Float64Array, values: Float64Array): void {
    this.rows.updateValues(x);
    values.set(this.constraintValues);
    // A constraint that is off may be undefined wherever the others lead.
    for (const i of this.snapshot.off) values[i] = 0;
  }

  gradient(x: Float64Array, values: Float64Array): void {
    const { rows, variableCount, objectiveSlot } = this;
    const { adjoints } = rows;
    rows.updatePartials(x);
    adjoints[objectiveSlot] = 1;
    rows.propagate(objectiveSlot - variableCount);
    values.set(this.gradientValues);
  }

  jacobian(x: Float64Array, values: Float64Array): void {
    const { starts } = this.jacobianPattern;
    this.derivatives.jacobian(x, values);
    for (const i of this.snapshot.off) values.fill(0, starts[i], starts[i + 1]);
  }

  hessian(
    x: Float64Array,
    objectiveWeight: number,
    multipliers: Float64Array,
    values: Float64Array,
  ): void {
    const { constraintCount, firstConstraintSlot } = this;
    const { adjoints } = this.rows;
    // @wasm
    for (let i = 0; i < constraintCount; i++) adjoints[firstConstraintSlot + i] = multipliers[i];
    adjoints[this.objectiveSlot] = objectiveWeight;
    this.derivatives.hessian(x, values);
  }

  variableName(index: number): string {
    return this.definition.variables[index].name;
  }

  constraintName(index: number): string {
    return this.definition.constraints[index].name;
  }

  explainUndefined(x: Float64Array): string | undefined {
    return explainUndefined(this, rootsOf(this.definition), x, this.data.parameters, (root) =>
      describeRoot(this.definition, root),
    );
  }
}
