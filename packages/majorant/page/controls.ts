import { group } from 'd3-array'
import { breakable, button, element } from './dom.js'
import type { Views } from './views.js'

export interface Control<T> {
  readonly element: HTMLElement
  value: T
}

export interface MenuItem {
  readonly key: string
  readonly name: string
  readonly group?: string
}

export interface Pager {
  readonly element: HTMLElement
  readonly first: number
  pageOf<T>(items: readonly T[]): T[]
}

/** Menus, switches and pagers that update the views. `settings` lets a later page open as this one was left. */
export class Controls {
  constructor(
    private readonly views: Views,
    readonly settings = new Map<string, string>(),
  ) {}

  menu<T extends MenuItem>(label: string, items: readonly T[], initial: T, key = label): Control<T> {
    const select = element('select', '')
    select.ariaLabel = key
    for (const [heading, members] of group(items, (item) => item.group)) {
      const parent = heading ? select.appendChild(Object.assign(element('optgroup', ''), { label: heading })) : select
      for (const item of members) parent.append(new Option(item.name, item.key))
    }
    select.addEventListener('change', () => this.set(key, select.value))
    const byKey = new Map(items.map((item) => [item.key, item]))
    const read = (): T => byKey.get(this.settings.get(key) ?? initial.key) ?? initial
    const write = (item: T): void => {
      select.value = item.key
      this.set(key, item.key)
    }
    select.value = read().key
    return control(element('label', 'control', element('span', '', label), select), read, write)
  }

  checkbox(label: string, initial: boolean): Control<boolean> {
    const box = Object.assign(element('input', ''), { type: 'checkbox' })
    const read = (): boolean => (this.settings.get(label) ?? String(initial)) === 'true'
    const write = (value: boolean): void => {
      box.checked = value
      this.set(label, String(value))
    }
    box.checked = read()
    box.addEventListener('change', () => write(box.checked))
    return control(element('label', 'control', box, element('span', '', label)), read, write)
  }

  slider(label: string, limits: { min: number; max: number }, initial: number): Control<number> {
    const slider = Object.assign(element('input', ''), { type: 'range' }, limits)
    const read = (): number => Number(this.settings.get(label) ?? initial)
    const write = (value: number): void => {
      slider.valueAsNumber = value
      this.set(label, String(value))
    }
    slider.valueAsNumber = read()
    slider.addEventListener('input', () => write(slider.valueAsNumber))
    return control(element('label', 'control', element('span', '', label), slider), read, write)
  }

  /** Some of the items, in the order in which the reader ticks them. */
  sequence<T extends MenuItem>(key: string, items: readonly T[], initial: readonly T[]): Control<readonly T[]> {
    const read = (): readonly T[] => {
      const keys: string[] | undefined = JSON.parse(this.settings.get(key) ?? 'null')
      return keys?.flatMap((each) => items.find((item) => item.key === each) ?? []) ?? initial
    }
    const write = (some: readonly T[]): void => this.set(key, JSON.stringify(some.map((item) => item.key)))
    const boxes = items.map((item) => {
      const box = Object.assign(element('input', ''), { type: 'checkbox' })
      box.addEventListener('change', () =>
        write(box.checked ? [...read(), item] : read().filter((each) => each !== item)),
      )
      this.views.onUpdate(() => {
        box.checked = read().includes(item)
      })
      return element('label', 'control', box, breakable(item.name))
    })
    return control(element('div', 'tools', ...boxes), read, write)
  }

  /** Hidden while everything fits on one page. */
  pager(noun: string, count: () => number, perPage: number): Pager {
    let page = 0
    const lastPage = (): number => Math.max(Math.ceil(count() / perPage) - 1, 0)
    const first = (): number => Math.min(page, lastPage()) * perPage
    const turn = (sign: string, label: string, by: number): HTMLButtonElement => {
      const node = button(sign, () => {
        page = first() / perPage + by
        this.views.update()
      })
      node.ariaLabel = `${label} ${noun}`
      return node
    }
    const [back, place, forward] = [turn('‹', 'Earlier', -1), element('span', ''), turn('›', 'Later', 1)]
    const frame = element('div', 'control pager', back, place, forward)
    this.views.onUpdate(() => {
      frame.hidden = lastPage() === 0
      place.textContent = `${noun} ${first() + 1} to ${Math.min(first() + perPage, count())} of ${count()}`
      back.disabled = first() === 0
      forward.disabled = first() === lastPage() * perPage
    })
    return {
      element: frame,
      get first() {
        return first()
      },
      pageOf: (items) => items.slice(first(), first() + perPage),
    }
  }

  private set(key: string, value: string): void {
    this.settings.set(key, value)
    this.views.update()
  }
}

function control<T>(frame: HTMLElement, read: () => T, write: (value: T) => void): Control<T> {
  return {
    element: frame,
    get value() {
      return read()
    },
    set value(value) {
      write(value)
    },
  }
}
