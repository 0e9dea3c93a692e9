/** What one solver made of one problem. */
export interface Attempt {
  /** The solver's own word, or what was wrong with it. */
  readonly status: string;
  /** Called solved, and confirmed by the checker. */
  readonly isVerified: boolean;
  /** Negated where the problem maximises, so that less is better. */
  readonly cost: number;
  readonly seconds: number;
  readonly steps?: number;
}

export interface Attempts {
  readonly ours: Attempt;
  readonly ipopt: Attempt;
}

/** Objectives that differ by more than this, relatively, belong to different optima. */
export const SAME_OBJECTIVE = 1e-3;

/** Only a verified answer that the rival's does not better has a time worth comparing. */
export function counts(attempt: Attempt, rival: Attempt): boolean {
  if (!attempt.isVerified || !rival.isVerified) return attempt.isVerified;
  const scale = Math.max(1, Math.abs(attempt.cost), Math.abs(rival.cost));
  return attempt.cost - rival.cost <= SAME_OBJECTIVE * scale;
}

export const VERDICTS = [
  'faster',
  'slower',
  'better optimum',
  'worse optimum',
  'only sharpopt solves',
  'only Ipopt solves',
  'neither solves',
] as const;

export function verdict({ ours, ipopt }: Attempts): (typeof VERDICTS)[number] {
  if (!ours.isVerified) return ipopt.isVerified ? 'only Ipopt solves' : 'neither solves';
  if (!ipopt.isVerified) return 'only sharpopt solves';
  if (!counts(ours, ipopt)) return 'worse optimum';
  if (!counts(ipopt, ours)) return 'better optimum';
  return ours.seconds < ipopt.seconds ? 'faster' : 'slower';
}

/** Our time over Ipopt's, where both reach the same optimum. */
export function timeRatio({ ours, ipopt }: Attempts): number | undefined {
  return counts(ours, ipopt) && counts(ipopt, ours) ? ours.seconds / ipopt.seconds : undefined;
}

/** Dolan and Moré's ratio: a solver's time over the best time, and infinite for a miss. */
export function performanceRatio(attempt: Attempt, rival: Attempt): number {
  if (!counts(attempt, rival)) return Infinity;
  return counts(rival, attempt) ? Math.max(1, attempt.seconds / rival.seconds) : 1;
}
