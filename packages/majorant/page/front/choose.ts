import { figure } from '../../src/report/figures.js'
import { breakable, button, card, element, hint } from '../dom.js'
import { chooseCommand } from './command.js'
import type { FrontState } from './state.js'

const SLIDER_STEPS = 100

/** A limit and a priority for each objective, and the design that they choose. */
export function chooseCard(state: FrontState): HTMLElement {
  const verdict = element('p', 'verdict')
  verdict.role = 'status'
  const command = element('code', '')
  const reset = button('Reset', () => state.prefer(state.initialPreferences))
  state.views.onUpdate(() => {
    verdict.textContent = verdictOf(state)
    verdict.classList.toggle('unmet', !state.choice)
    command.textContent = chooseCommand(state.data.objectives, state.preferences)
    reset.disabled = state.preferences === state.initialPreferences
  })
  return card(
    'choose',
    'Choose',
    hint('A limit rules designs out. A higher priority favours its objective.'),
    element('div', 'tools', verdict, reset),
    element('div', 'preferences', ...state.objectives.map((_, i) => preferenceOf(state, i))),
    element('details', '', element('summary', '', 'As a command'), command),
  )
}

function verdictOf(state: FrontState): string {
  const { choice, data } = state
  const allowed = data.designs.filter((design) => state.meetsLimits(design)).length
  if (choice) return `Design ${state.numberOf(choice)} is best of the ${allowed} allowed.`
  return allowed === 0 ? 'No design meets these limits.' : 'Give an objective a priority above 0.'
}

function preferenceOf(state: FrontState, i: number): HTMLElement {
  const { name, range, text } = state.objectives[i]
  const { maximized } = state.data.objectives[i]
  const chosen = element('span', 'number')
  state.views.onUpdate(() => {
    chosen.textContent = state.choice ? text(state.choice) : ''
  })

  // The slider moves in round steps. Its loose end lies past the front, and stands for no limit.
  const step = 10 ** Math.floor(Math.log10((range[1] - range[0]) / SLIDER_STEPS || 1))
  const [min, max] = [Math.floor(range[0] / step) * step, Math.ceil(range[1] / step) * step]
  const loosest = maximized ? min : max
  const limit = sliderRow(state, name, maximized ? 'At least' : 'At most', {
    slider: { min, max, step },
    blank: loosest,
    read: () => state.preferences.limits[i],
    write: (value, isSlid) => {
      const limit = isSlid && Math.abs((value as number) - loosest) < step / 2 ? null : value
      state.prefer({ ...state.preferences, limits: state.preferences.limits.with(i, limit) })
    },
  })
  const most = 2 * Math.max(...state.initialPreferences.weights)
  const priority = sliderRow(state, name, 'Priority', {
    slider: { min: 0, max: most, step: most / SLIDER_STEPS },
    blank: 0,
    read: () => state.preferences.weights[i],
    write: (value) =>
      state.prefer({ ...state.preferences, weights: state.preferences.weights.with(i, Math.max(value ?? 0, 0)) }),
  })
  return element('div', 'preference', element('div', 'objective', breakable(name), chosen), ...limit, ...priority)
}

interface Setting {
  readonly slider: { readonly min: number; readonly max: number; readonly step: number }
  /** Where the slider rests while the box is empty. */
  readonly blank: number
  read(): number | null
  write(value: number | null, isSlid: boolean): void
}

/** A label, a slider and a box for the same number. */
function sliderRow(state: FrontState, name: string, label: string, setting: Setting): HTMLElement[] {
  const slider = Object.assign(element('input', ''), { type: 'range', ariaLabel: `${name}: ${label}` })
  for (const [attribute, value] of Object.entries(setting.slider)) slider.setAttribute(attribute, figure(value, 12))
  const box = Object.assign(element('input', ''), { type: 'number', step: 'any', placeholder: 'any' })
  box.ariaLabel = slider.ariaLabel
  const typed = (): number | null => (Number.isFinite(box.valueAsNumber) ? box.valueAsNumber : null)
  slider.addEventListener('input', () => setting.write(slider.valueAsNumber, true))
  box.addEventListener('input', () => setting.write(typed(), false))
  box.addEventListener('change', () => fill())
  const fill = (): void => {
    box.value = String(setting.read() ?? '')
  }
  state.views.onUpdate(() => {
    slider.valueAsNumber = setting.read() ?? setting.blank
    // A number that is half typed is left alone.
    if (document.activeElement !== box) fill()
  })
  return [element('span', 'hint', label), slider, box]
}
