import type { Study } from '../study.js'
import { type BasisForm, basisForms, type OutputModels } from './output-models.js'

/** Up to this many sites, a fit is so cheap that every form is tried each time. */
const FEW_SITES = 64

/** Which forms of basis to try in the next fit: those that won the last, and one other in turn. */
export class FormChooser {
  private readonly all: BasisForm[]
  private winners: BasisForm[] = []
  private turn = 0

  constructor(study: Study) {
    this.all = basisForms(study.space)
  }

  next(siteCount: number): BasisForm[] {
    if (siteCount <= FEW_SITES || this.winners.length === 0) return this.all
    const challenger = this.all[this.turn++ % this.all.length]
    return this.all.filter((form) => form === challenger || this.winners.includes(form))
  }

  note(models: OutputModels): void {
    this.winners = models.forms
  }

  /** The outputs whose latest models smooth the values instead of passing through them. */
  get smoothed(): number[] {
    return this.winners.flatMap(({ smoothing }, output) => (smoothing > 0 ? [output] : []))
  }
}
