/** How messages name options, so that their reader can type what they advise. */
export interface Vocabulary {
  readonly maxIterations: string;
  readonly timeLimit: string;
  /** How to go on from a result, as an order in lower case. Absent where there is no way. */
  readonly resume?: string;
  /** Whether the options of `exact()` are within reach. */
  readonly hasMethodOptions: boolean;
}

export const LIBRARY_VOCABULARY: Vocabulary = {
  maxIterations: 'maxIterations',
  timeLimit: 'timeLimit',
  resume: 'go on from here with warmStart',
  hasMethodOptions: true,
};
