import { listNames } from '@majorant/core/internal'
import { groups } from 'd3-array'
import type { Call } from '../../src/report/data.js'
import { figure } from '../../src/report/figures.js'
import { counted, element, hint } from '../dom.js'

const MOST_ERRORS = 20

/** The failed calls, by what they said. */
export function failures(variables: readonly string[], calls: readonly Call[]): HTMLElement[] {
  const failed = calls.flatMap((call, k) => (call.objectives ? [] : { ...call, number: String(k + 1) }))
  const kinds = groups(failed, ({ error }) => error?.trim() || 'It gave no finite result.')
  const shown = kinds.slice(0, MOST_ERRORS).map(([error, some]) => {
    const numbers = some.map(({ number }) => number)
    const point = variables.map((name, j) => `${name} = ${figure(some[0].x[j])}`)
    return element(
      'details',
      '',
      element('summary', '', `Failed ${some.length > 1 ? 'calls' : 'call'} ${listNames(numbers, 8)}`),
      hint(`Call ${numbers[0]} was at ${listNames(point, 20)}.`),
      element('pre', '', error),
    )
  })
  const left = kinds.length - MOST_ERRORS
  return left > 0 ? [...shown, hint(`And ${counted(left, 'other message')}.`)] : shown
}
