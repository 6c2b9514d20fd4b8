import { Fault } from './fault.js'
import { LIMITS, refusal } from './limits.js'

/** What one problem has used of the limits that add up over a file. */
export class Budget {
  private readonly used = { functions: 0, loopSteps: 0, operations: 0, coefficients: 0, variables: 0 }
  private isClosed = false

  /** Stops counting. The limits are on a file, and not on what is made from it while solving. */
  close(): void {
    this.isClosed = true
  }

  spend(limit: keyof Budget['used'], amount: number): void {
    if (this.isClosed) return
    this.used[limit] += amount
    if (this.used[limit] > LIMITS[limit]) throw new Fault(refusal(limit))
  }
}
