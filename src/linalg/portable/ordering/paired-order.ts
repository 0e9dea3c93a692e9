import { type Ints, ints } from '../platform/memory.js';
import { EliminationTree } from '../symbolic/elimination-tree.js';
import { chooseOrder } from './choose-order.js';
import { graphOfPattern } from './graph.js';
import type { Pattern } from './pattern.js';

/** An order in which each row comes next to its mate, if it has one (`mate` is then not -1). */
export function choosePairedOrder(pattern: Pattern, mate: Ints): EliminationTree {
  const size = pattern.size;
  const groupOf = ints(size);
  const leader = ints(size);
  let groups = 0;
  for (let v = 0; v < size; v++) {
    if (mate[v] >= 0 && mate[v] < v) groupOf[v] = groupOf[mate[v]];
    else {
      leader[groups] = v;
      groupOf[v] = groups++;
    }
  }
  const groupOrder = chooseOrder(graphOfPattern(pattern.relabelled(groupOf, groups))).order;
  const order = ints(size);
  for (let k = 0, next = 0; k < groups; k++) {
    const v = leader[groupOrder[k]];
    order[next++] = v;
    if (mate[v] >= 0) order[next++] = mate[v];
  }
  return new EliminationTree(graphOfPattern(pattern), order);
}
