import { listNames } from '@majorant/core/internal'
import { sum } from 'd3-array'
import type { Design } from '../../src/report/data.js'
import { figure } from '../../src/report/figures.js'
import type { Rows } from '../../src/report/tables.js'
import { isConstant } from '../charts/ticks.js'
import { button, type Child, card, element, hint, paragraph, table } from '../dom.js'
import type { Column } from './columns.js'
import { FEW } from './families.js'
import type { FrontState } from './state.js'
import { costOfImproving, significantMultipliers } from './trade-offs.js'

const VARIABLES_PER_PAGE = 50
const MOST_CONSTRAINTS = 50

/** The design shown, beside the pinned one if there is one. */
export function designCard(state: FrontState): HTMLElement {
  const { views, controls, objectives, variables, data } = state
  const improved = objectives.length > 2 ? controls.menu('Improve', objectives, objectives[0]) : undefined
  const isSparse =
    variables.length > FEW && sum(variables, ({ of }) => Number(of(state.knee) === 0)) > variables.length / 3
  const hidesZeros = isSparse ? controls.checkbox('Hide zeros', true) : undefined
  const listed = (): Column[] =>
    variables.filter(
      ({ of }) => !hidesZeros?.value || of(state.current) !== 0 || of(state.pinned ?? state.current) !== 0,
    )
  const pager = controls.pager('Variables', () => listed().length, VARIABLES_PER_PAGE)
  const part = (className: string, draw: () => Child[], inputs = (): unknown[] => [improved?.value]): HTMLElement =>
    views.add(className, () => [state.current, state.pinned, ...inputs()], draw)
  const cost = (objective: Column): Child =>
    paragraph(costOfImproving(data, state.current, objectives.indexOf(objective)))
  const merits = (): (number | undefined)[][] =>
    objectives.map(({ merit }) =>
      (state.pinned ? [state.pinned, state.current] : [state.current]).map((design) => merit?.(design)),
    )
  return card(
    'design',
    'The design',
    part(
      'summary',
      () => [
        hint(describe(state)),
        tools(state),
        element('div', 'scroll', table(valueRows(state, 'Objective', objectives), merits())),
        hint('A full bar is the best on the front.'),
      ],
      () => [state.preferences, state.selected],
    ),
    element('h3', '', 'What a step costs'),
    improved?.element,
    part('costs', () => (improved ? [improved.value] : objectives).map(cost)),
    part(
      'scroll variables',
      () => [table(valueRows(state, 'Variable', pager.pageOf(listed())))],
      () => [pager.first, hidesZeros?.value],
    ),
    element('div', 'tools', pager.element, hidesZeros?.element),
    part('constraints', () => constraints(state, improved ? objectives.indexOf(improved.value) : 0)),
  )
}

function describe(state: FrontState): string {
  const { current, choice, commandChoice, knee, objectives, data } = state
  const roles = [
    current === commandChoice ? 'chosen on the command line' : current === choice && 'your choice',
    current === knee && 'the knee',
    ...data.ends.map((end, i) => data.designs[end] === current && `best in ${objectives[i].name}`),
    !state.meetsLimits(current) && 'outside your limits',
  ].filter((role) => role !== false)
  const standing =
    current.certified === false
      ? ' It is feasible, but not certified: a better design may lie near it.'
      : current.stationarity === undefined
        ? ''
        : ` KKT residual ${figure(current.stationarity, 2)}.`
  return `${[`Design ${state.numberOf(current)}`, listNames(roles, 4)].filter(Boolean).join(': ')}.${standing}`
}

function tools(state: FrontState): HTMLElement {
  const { current, pinned, selected, data } = state
  const stepTo = (sign: string, label: string, design?: Design): HTMLElement =>
    Object.assign(
      button(sign, () => design && state.show(design)),
      { disabled: !design, ariaLabel: label },
    )
  const place = data.designs.indexOf(current)
  const before = data.designs.findLast((design, k) => k < place && selected.has(design))
  const after = data.designs.find((design, k) => k > place && selected.has(design))
  return element(
    'div',
    'tools',
    stepTo('‹', 'Previous design', before),
    stepTo('›', 'Next design', after),
    pinned ? button('Unpin', () => state.pin()) : button('Pin to compare', () => state.pin(current)),
    pinned === current && hint('Now show another.'),
  )
}

function valueRows(state: FrontState, noun: string, columns: readonly Column[]): Rows {
  const { current, pinned } = state
  if (!pinned) return [[noun, 'Value'], ...columns.map(({ name, text }) => [name, text(current)])]
  const change = (from: number, to: number): string =>
    isConstant([Math.min(from, to), Math.max(from, to)]) ? '' : `${to > from ? '+' : ''}${figure(to - from, 3)}`
  return [
    [noun, ...pairHeadings(state, pinned), 'Change'],
    ...columns.map(({ name, of, text }) => [name, text(pinned, 5), text(current, 5), change(of(pinned), of(current))]),
  ]
}

function pairHeadings(state: FrontState, pinned: Design): string[] {
  return [`Pinned ${state.numberOf(pinned)}`, `Design ${state.numberOf(state.current)}`]
}

/** The active constraints, with what each is worth in objective i, or in another if that has no multiplier. */
function constraints(state: FrontState, i: number): Child[] {
  const { current, pinned, objectives, data } = state
  const { activeConstraints: active, multipliers } = current
  if (!active) return []
  const shortened = (rows: Rows): Child[] =>
    rows.length === 1
      ? [paragraph('No constraint is active.', 'hint none')]
      : [
          element('div', 'scroll', table(rows.slice(0, MOST_CONSTRAINTS + 1))),
          rows.length > MOST_CONSTRAINTS + 1 && hint(`And ${rows.length - MOST_CONSTRAINTS - 1} more.`),
        ]

  if (pinned) {
    const sets = [new Set(pinned.activeConstraints), new Set(active)]
    const isShared = (name: string): number => Number(sets.every((set) => set.has(name)))
    const names = [...new Set([...sets[0], ...sets[1]])].sort((a, b) => isShared(a) - isShared(b))
    const rows = names.map((name) => [name, ...sets.map((set) => (set.has(name) ? 'active' : ''))])
    return shortened([['Constraint', ...pairHeadings(state, pinned)], ...rows])
  }
  const alpha = significantMultipliers(data, current)
  const k = alpha[i] > 0 ? i : alpha.findIndex((multiplier) => multiplier > 0)
  if (!multipliers || k < 0 || active.length === 0)
    return shortened([['Active constraint'], ...active.map((name) => [name])])
  const worths = active.map((name, c) => ({ name, worth: Math.abs(multipliers.constraints[c]) / alpha[k] }))
  const rows = worths.sort((a, b) => b.worth - a.worth).map(({ name, worth }) => [name, figure(worth, 3)])
  return [
    ...shortened([['Active constraint', 'Worth'], ...rows]),
    hint(`Worth: the gain in ${objectives[k].name} for each unit by which the limit is eased.`),
  ]
}
