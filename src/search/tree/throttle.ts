/** The weight of the latest try in the running rate of success, for a test of ordinary cost. */
const MEMORY = 0.05;
/** Even a test that keeps failing is tried this often, since smaller boxes may suit it. */
const LEAST_SHARE = 0.03;
/** How sharply the tries fall off below the rate that pays. */
const FALL_OFF = 3;

/** Runs a costly test on every box while it pays, and seldom while it does not. */
export class Throttle {
  private successRate: number = 1;
  private credit: number = 0;

  constructor(
    /** The rate of success at which the test is worth running every time. */
    private readonly paying: number,
    /** 1 for an ordinary test. A dearer one is given up sooner and retried less. */
    private readonly cost: number = 1,
  ) {}

  isDue(): boolean {
    const share = Math.min(1, this.successRate / this.paying) ** FALL_OFF;
    this.credit += Math.max(LEAST_SHARE / this.cost, share);
    if (this.credit < 1) return false;
    this.credit--;
    return true;
  }

  note(isSuccess: boolean): void {
    this.successRate += Math.min(1, MEMORY * this.cost) * (Number(isSuccess) - this.successRate);
  }
}
