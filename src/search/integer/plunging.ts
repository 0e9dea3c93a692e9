/** A plunge goes on while its bound is within this share of the way from the least to the cutoff. */
const DEPTH_SHARE = 0.35;
/** It ends after this many nodes for each integer variable, so that one bad choice cannot hold the search. */
const NODES_PER_VARIABLE = 2;

/** Decides when to stay in one branch. Its boxes cost little to load, and lead to whole points sooner. */
export class Plunging {
  private length: number = 0;

  constructor(private readonly variableCount: number) {}

  goesOn(bound: number, least: number, cutoff: number): boolean {
    const isPromising = !(bound - least > DEPTH_SHARE * (cutoff - least));
    this.length =
      isPromising && this.length < NODES_PER_VARIABLE * this.variableCount ? this.length + 1 : 0;
    return this.length > 0;
  }
}
