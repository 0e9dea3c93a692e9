import { existsSync } from 'node:fs';
import type { Vocabulary } from '../../vocabulary.js';
import { keywordOf, SOLVER_OPTIONS, type SolverFlags } from '../solver-options.js';
import { parseArguments, parseAssignments, readOptionFile } from './assignments.js';
import type { Assignment } from './keywords.js';

const IPOPT_OPTION_FILE = 'ipopt.opt';
const TIME_LIMITS = ['time_limit', 'max_cpu_time', 'max_wall_time'];

/** The options of one call, from the environment, the command line and the option file. */
export class AmplOptions {
  /** What the user should hear about them. */
  readonly notes: string[] = [];
  private readonly assignments: Map<string, Assignment> = new Map();

  /** Later sources win, in Ipopt's order. */
  constructor(
    args: readonly string[],
    private readonly isIpopt: boolean,
  ) {
    if (isIpopt) this.add(parseAssignments(process.env.ipopt_options ?? ''));
    this.add(parseAssignments(process.env.sharpopt_options ?? ''));
    this.add(parseArguments(args));
    this.addFile();
    const inert = [...this.assignments.values()].filter(isInert).map(({ name }) => name);
    if (inert.length > 0) this.notes.push(`no effect in sharpopt: ${inert.join(', ')}.`);
  }

  number(key: string): number | undefined {
    return this.assignments.get(key)?.value as number | undefined;
  }

  text(key: string): string | undefined {
    return this.assignments.get(key)?.value as string | undefined;
  }

  get flags(): SolverFlags {
    const given = SOLVER_OPTIONS.map((option) => [
      option.key,
      this.assignments.get(keywordOf(option))?.value,
    ]);
    const relax = this.assignments.get('relax')?.value ?? this.isIpopt;
    return {
      ...Object.fromEntries(given),
      timeLimit: this.tightestTimeLimit?.value,
      relax: Boolean(relax),
    };
  }

  /** A limit is named as it was set. */
  get vocabulary(): Vocabulary {
    const [iterations, time] = this.isIpopt
      ? ['max_iter', 'max_wall_time']
      : ['max_iterations', 'time_limit'];
    return {
      maxIterations: this.assignments.get('max_iterations')?.name ?? iterations,
      timeLimit: this.tightestTimeLimit?.name ?? time,
      resume: 'solve again from here',
      hasMethodOptions: false,
    };
  }

  private get tightestTimeLimit(): Assignment | undefined {
    const limits = TIME_LIMITS.flatMap((key) => this.assignments.get(key) ?? []);
    return limits.sort((a, b) => Number(a.value) - Number(b.value))[0];
  }

  private add(assignments: readonly Assignment[]): void {
    for (const assignment of assignments) this.assignments.set(assignment.key, assignment);
  }

  /** As in Ipopt, an absent file is no error, and within a file the first value counts. */
  private addFile(): void {
    const named = this.text('option_file_name');
    const path = named ?? (this.isIpopt ? IPOPT_OPTION_FILE : '');
    if (existsSync(path)) {
      const assignments = readOptionFile(path);
      // The first pass fixes their order in the note.
      this.add([...assignments, ...assignments.toReversed()]);
      if (!named) this.notes.push(`options were read from ${path}.`);
    } else if (named) {
      this.notes.push(`there is no option file ${JSON.stringify(named)}.`);
    }
  }
}

/** sharpopt always scales, and chooses the size of the objective's factor itself. */
function isInert({ key, value, hasEffect }: Assignment): boolean {
  if (key === 'obj_scaling_factor') return Number(value) >= 0;
  return !hasEffect || (key === 'nlp_scaling_method' && value === 'none');
}
