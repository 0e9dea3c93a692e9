import type { Expression } from '../../expression/expression.js';
import type { Variable } from '../../expression/symbols.js';
import type { Listing } from '../../model/node-list.js';
import { Op } from '../../operators/operators.js';
import { Arena, ints, intsFrom, within } from '../../wasm/arena.js';
import { Assembler } from './assembler.js';
import type { Functions, Segments } from './segments.js';

/** A shorter tape is assembled before WebAssembly has paid. */
const LONG_TAPE = 2000;
/** For the copy of the tape, the stack and the list. */
const BYTES_PER_ENTRY = 64;

/** The constraints and then the first objective, or 0 in its place. */
export function listFunctions(segments: Segments, variables: readonly Variable[]): Listing {
  const { tape, constraints, objectives, definitions } = segments;
  const room = tape.length + constraints.count + definitions.count + objectives.count + 1;
  const arena =
    tape.length >= LONG_TAPE
      ? Arena.create(BYTES_PER_ENTRY * (room + variables.length))
      : undefined;
  const { nodes, roots } = within(arena, () => {
    const assembler = new Assembler(tape, room);
    const rootsOf = (functions: Functions, count: number): Int32Array => {
      const found = ints(count);
      assembler.assemble(inArena(functions), 0, count, found);
      return found;
    };
    const defined = inArena(definitions);
    const references = assembler.references.subarray(variables.length);
    for (const index of segments.definitionOrder)
      assembler.assemble(defined, index, index + 1, references);
    const all = new Int32Array(constraints.count + 1);
    all.set(rootsOf(constraints, constraints.count));
    all[constraints.count] =
      objectives.count > 0 ? rootsOf(objectives, 1)[0] : assembler.nodes.endNode(Op.Constant, 0);
    return { nodes: assembler.nodes, roots: all };
  });
  return withExpressions(nodes, roots, variables);
}

/** Apart, so that the closure keeps nothing else of the file alive. */
function withExpressions(
  nodes: Listing['nodes'],
  roots: Int32Array,
  variables: readonly Variable[],
): Listing {
  let expressions: Expression[] | undefined;
  return {
    nodes,
    roots,
    expressions: (): Expression[] => (expressions ??= nodes.toExpressions(variables)),
  };
}

function inArena(functions: Functions): Functions {
  const { nonlinearStart, nonlinearEnd, linearStart, linearEnd } = functions;
  return {
    ...functions,
    nonlinearStart: intsFrom(nonlinearStart),
    nonlinearEnd: intsFrom(nonlinearEnd),
    linearStart: intsFrom(linearStart),
    linearEnd: intsFrom(linearEnd),
  };
}
