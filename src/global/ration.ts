/** The weight of the latest try in the running rate of success. */
const MEMORY = 0.05;
/** Even a test that keeps failing is tried this often, since smaller boxes may suit it. */
const LEAST_SHARE = 0.03;

/** Runs a costly test on every box while it pays, and seldom while it does not. */
export class Ration {
  private successRate: number = 1;
  private credit: number = 0;

  /** `paying` is the rate of success at which the test is worth running every time. */
  constructor(private readonly paying: number) {}

  isDue(): boolean {
    this.credit += Math.max(LEAST_SHARE, Math.min(1, this.successRate / this.paying) ** 3);
    if (this.credit < 1) return false;
    this.credit--;
    return true;
  }

  note(isSuccess: boolean): void {
    this.successRate += MEMORY * (Number(isSuccess) - this.successRate);
  }
}
