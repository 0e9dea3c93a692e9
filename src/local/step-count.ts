/** The directions that a solve has computed, discarded ones included. Each needed a new matrix. */
export class StepCount {
  private total: number = 0;

  get count(): number {
    return this.total;
  }

  reset(): void {
    this.total = 0;
  }

  add(): void {
    this.total++;
  }
}
