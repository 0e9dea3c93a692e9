import { paperCitation, paperProblems, publishedResults } from '../../../models/paper/index.js';
import type { PaperProblem, PublishedSolver } from '../../../models/paper/index.js';
import type { MethodName } from '../../methods/registry.js';
import type { Result } from '../../result/result.js';
import { formatNumber, formatTable } from '../../table.js';
import { ExitCode } from '../failure.js';
import { print } from '../output.js';

/** Each of our local methods, and the solver whose published table it stands beside. */
const COUNTERPARTS: readonly (readonly [MethodName, PublishedSolver, string])[] = [
  ['fixed-t', 'fixed-t', 'Algorithm 2'],
  ['joint', 'joint', 'Algorithm 3'],
  ['phr', 'algencan', 'ALGENCAN'],
];
/** The paper's stopping test on the KKT norm. */
const SOLVED = 1e-8;
/** The paper's totals leave these out, as at least one of its three solvers fails on each. */
const UNCOMMON: readonly number[] = [26, 56, 79, 511, 512];
/** Relative. The published tables give five digits. */
const SAME_OPTIMUM = 1e-4;
/** The paper's own problems, small enough for a global method, are numbered from here. */
const FIRST_OWN_PROBLEM = 501;
/** A proof needs a box. This half-width holds every published solution of those problems. */
const HALF_WIDTH = 10;
const EXACT_TIME_LIMIT = 20;

interface Figures {
  readonly problem: PaperProblem;
  readonly outer: number;
  readonly inner: number;
  readonly kkt: number;
  readonly objective: number;
}

export async function paper(): Promise<ExitCode> {
  print(`${paperCitation}\n`);
  const totals = [
    ['method', 'KKT ≤ 1e-8', 'at the optimum (1e-4)', 'inner steps on the common 30'],
  ];
  for (const [method, solver, title] of COUNTERPARTS) {
    const ours = paperProblems.map((problem) =>
      figures(problem, problem.build().solve({ method })),
    );
    const theirs = paperProblems.map((problem) => ({
      problem,
      ...publishedResults[solver][problem.id],
    }));
    print(`${method} (left) and the published ${title} (right)\n${sideBySide(ours, theirs)}\n`);
    totals.push([method, ...total(ours)], [`  published ${title}`, ...total(theirs)]);
  }
  print(`${exactTable('exact')}\n`);
  print(formatTable(totals));
  return ExitCode.Success;
}

function figures(problem: PaperProblem, result: Result): Figures {
  const { iterations: outer, innerIterations: inner, kkt, objective } = result;
  return { problem, outer, inner, kkt, objective };
}

function sideBySide(ours: readonly Figures[], theirs: readonly Figures[]): string {
  const heading = ['outer', 'inner', 'KKT norm', 'objective'];
  const cells = ({ outer, inner, kkt, objective }: Figures): string[] => [
    String(outer),
    String(inner),
    kkt.toExponential(1),
    objective.toPrecision(5),
  ];
  return formatTable([
    ['problem', ...heading, '|', ...heading],
    ...ours.map((row, k) => [String(row.problem.id), ...cells(row), '|', ...cells(theirs[k])]),
  ]);
}

function total(rows: readonly Figures[]): string[] {
  const solved = rows.filter(({ kkt }) => kkt <= SOLVED);
  const atOptimum = solved.filter(
    ({ objective, problem: { optimum } }) =>
      Math.abs(objective - optimum) <= SAME_OPTIMUM * Math.max(1, Math.abs(optimum)),
  );
  const common = rows.filter(({ problem }) => !UNCOMMON.includes(problem.id));
  const steps = common.reduce((sum, { inner }) => sum + inner, 0);
  return [`${solved.length} of ${rows.length}`, String(atOptimum.length), String(steps)];
}

function exactTable(method: MethodName): string {
  const own = paperProblems.filter(({ id }) => id >= FIRST_OWN_PROBLEM);
  const rows = own.map(({ id, optimum, build }) => {
    const result = build(HALF_WIDTH).solve({ method, timeLimit: EXACT_TIME_LIMIT });
    const { status, objective, certificate: proof } = result;
    const proved = proof ? [formatNumber(proof.bound), proof.gap.toExponential(1)] : ['none', ''];
    return [String(id), status, formatNumber(objective), ...proved, '|', formatNumber(optimum)];
  });
  const heading = ['problem', 'status', 'objective', 'proved bound', 'gap', '|', 'optimum'];
  const title = `${method} in [-${HALF_WIDTH}, ${HALF_WIDTH}] (left) and the published optimum (right)`;
  return `${title}\n${formatTable([heading, ...rows])}`;
}
