import { FactorStorage } from './numeric/factor-storage.js';
import { largestWithDelays, Multifrontal } from './numeric/multifrontal.js';
import { Pivots } from './numeric/pivots.js';
import { ScaledMatrix } from './numeric/scaled-matrix.js';
import { Substitution } from './numeric/substitution.js';
import { matchWeakRows } from './numeric/matching.js';
import { Pattern } from './ordering/pattern.js';
import { type float, type int, ints, mark, refuse, release } from './platform/memory.js';
import { AssemblyTree } from './symbolic/assembly-tree.js';
import { StorageNeeds } from './symbolic/storage-needs.js';
import { Structure } from './symbolic/structure.js';
import type { Workspace } from './workspace.js';

/** Everything that depends on the order of elimination. */
export class Plan {
  tree: AssemblyTree;
  needs: StorageNeeds;
  matrix: ScaledMatrix;
  multifrontal: Multifrontal;
  substitution: Substitution;
  private structure: Structure;
  private count: int;
  private workspace: Workspace;
  private memoryLimit: float;

  constructor(pattern: Pattern, tree: AssemblyTree, workspace: Workspace, memoryLimit: float) {
    const size = tree.size;
    const needs = new StorageNeeds(tree);
    if (needs.bytes() > memoryLimit) refuse(needs.bytes(), memoryLimit);
    const structure = new Structure(tree, pattern);
    const matrix = new ScaledMatrix(size, pattern.count, structure, workspace.scratch);
    const pivots = new Pivots(size, matrix.values, workspace.rightHandSide, workspace.residual);
    const storage = new FactorStorage(needs, memoryLimit);
    const largestFront = largestWithDelays(needs.largestFront, size);
    const multifrontal = new Multifrontal(
      tree,
      structure,
      matrix.values,
      pivots,
      storage,
      largestFront,
    );
    this.tree = tree;
    this.needs = needs;
    this.matrix = matrix;
    this.multifrontal = multifrontal;
    this.substitution = new Substitution(multifrontal, tree.frontCount, largestFront);
    this.structure = structure;
    this.count = pattern.count;
    this.workspace = workspace;
    this.memoryLimit = memoryLimit;
    storage.open();
  }

  /**
   * A plan that keeps the loaded matrix's weak rows beside their mates, if it promises less work
   * than this one has with its delays; otherwise this one. The factor is lost either way.
   */
  paired(weak: float): Plan {
    const tree = this.tree;
    const storage = this.multifrontal.storage;
    storage.close();
    const heap = mark();
    const mate = matchWeakRows(tree.size, tree.order, this.structure, this.matrix.values, weak);
    const pattern = this.recoverPattern();
    const pairedTree = new AssemblyTree(pattern, mate);
    const pays = pairedTree.work(pairedTree.frontCount) < this.multifrontal.extrapolatedWork();
    if (pays && new StorageNeeds(pairedTree).bytes() <= this.memoryLimit) {
      return new Plan(pattern, pairedTree, this.workspace, this.memoryLimit);
    }
    release(heap);
    storage.open();
    return this;
  }

  private recoverPattern(): Pattern {
    const size = this.tree.size;
    const order = this.tree.order;
    const structure = this.structure;
    const pattern = new Pattern(size, this.count, ints(this.count), ints(this.count));
    const heap = mark();
    const columnOf = ints(structure.columnStart[size]);
    for (let v = 0, slot = size; v < size; v++) {
      for (; slot < structure.columnStart[v + 1]; slot++) columnOf[slot] = v;
    }
    for (let k = 0; k < this.count; k++) {
      const slot = structure.slotOf[k];
      pattern.rows[k] = order[slot < size ? slot : structure.rowOf[slot]];
      pattern.columns[k] = order[slot < size ? slot : columnOf[slot]];
    }
    release(heap);
    return pattern;
  }
}
