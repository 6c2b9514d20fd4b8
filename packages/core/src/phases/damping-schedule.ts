const PARAMETERS = {
  /** The first damping, where the tangents have no point in common. */
  first: 1e-4,
  factor: 10,
  least: 1e-14,
  most: 1e6,
}

/** Levenberg and Marquardt's damping from step to step. Newton's step is tried again after 1, 2, 4, … damped ones. */
export class DampingSchedule {
  private damping = 0
  private dampedSteps = 0
  private retrialAt = 1

  /** For the next step. */
  get value(): number {
    return this.isRetrial ? 0 : this.damping
  }

  /** After a step that has left this share of the violation. */
  lower(ratio: number): void {
    if (this.resume()) this.damping = 0
    if (this.damping === 0) return
    this.damping = Math.max(this.damping * Math.min(ratio, 1 / PARAMETERS.factor), PARAMETERS.least)
    this.dampedSteps++
  }

  /** After a step that has failed. `first` is where to begin, if there was no damping. Says false when more would not help. */
  raise(first = PARAMETERS.first): boolean {
    if (this.damping > PARAMETERS.most) return false
    this.damping = Math.max(PARAMETERS.factor * this.damping || Math.min(first, 1), PARAMETERS.least)
    return true
  }

  /** Ends a retrial of Newton's step, and says whether the latest step was one. */
  resume(): boolean {
    if (!this.isRetrial) return false
    this.retrialAt *= 2
    return true
  }

  private get isRetrial(): boolean {
    return this.dampedSteps >= this.retrialAt
  }
}
