import type { Space } from '../problem/space.js'
import type { Design } from '../study.js'
import { type BasisForm, basisForms, OutputModels } from './output-models.js'

/** Up to this many sites, a fit is so cheap that every form is tried each time. */
const FEW_SITES = 64

/** Fits one set of models after another. Each tries the forms of basis that won the last time, and every other time one more. */
export class Fitter {
  private readonly forms: BasisForm[]
  private winners: BasisForm[] = []
  private axisWeights: number[]
  private turn = 0

  constructor(private readonly space: Space) {
    this.forms = basisForms(space)
    this.axisWeights = space.free.map(() => 1)
  }

  fit(sites: readonly Design[]): OutputModels {
    const challenger = this.turn % 2 === 0 && this.forms[(this.turn / 2) % this.forms.length]
    this.turn++
    const isTried = (form: BasisForm): boolean =>
      sites.length <= FEW_SITES || this.winners.length === 0 || form === challenger || this.winners.includes(form)
    const models = new OutputModels(this.space, sites, this.forms.filter(isTried), this.axisWeights)
    this.winners = models.forms
    this.axisWeights = models.nonlinearity()
    return models
  }

  /** The outputs whose latest models smooth the values instead of passing through them. */
  get smoothed(): number[] {
    return this.winners.flatMap(({ smoothing }, output) => (smoothing > 0 ? [output] : []))
  }
}
