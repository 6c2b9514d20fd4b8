/** The hypervolume's reference point in every objective, where the front runs from 0 to 1. */
export const REFERENCE = 1.1

/** A point that competes for a place in the front. */
export interface Contender {
  /** Its objectives, scaled so that the front runs from 0 to 1. */
  readonly at: number[]
  /** The share of a point's contribution that choosing it forfeits, as for the solve that it still needs. */
  readonly penalty: number
}
