/** Watches a sequence of QPs. Either the KKT residual or the violation must go on halving. */
export class Progress {
  /** How many iterations have passed since either did. */
  idle = 0
  private residual = Infinity
  private violation = Infinity

  note(residual: number, violation: number): void {
    this.idle++
    if (residual < this.residual / 2) [this.residual, this.idle] = [residual, 0]
    if (violation < this.violation / 2) [this.violation, this.idle] = [violation, 0]
  }
}
