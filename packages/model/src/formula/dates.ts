const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ')

/** The days that a text may stand for, each as 2025-03-01. There are two for 01/03/2025, and none if it is no date. */
function readingsOfDate(text: string): string[] {
  const day = (...parts: (string | number)[]): string => parts.map((part) => String(part).padStart(2, '0')).join('-')
  const [, year, month, date = '', time = ''] = /^(\d{4})[-/.](\d\d?)(?:[-/.](\d\d?)(.*))?$/.exec(text) ?? []
  if (year) return [day(year, month, date) + time]
  const [, a, b, c, rest] = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4})(.*)$/.exec(text) ?? []
  if (a) return [day(c, a, b) + rest, day(c, b, a) + rest]
  const [, before, name = '', after, last] =
    /^(?:(\d\d?)[ -])?([a-z]{3})[a-z]*\.?[ -](?:(\d\d?),? )?(\d{4})$/i.exec(text) ?? []
  const number = MONTHS.indexOf(name.toLowerCase()) + 1
  return number > 0 ? [day(last, number, before ?? after ?? '')] : []
}

/** Whether a text is a date whose characters are not in the order of time, as those of 2025-03-01 are. */
export function isUnsortableDate(text: string): boolean {
  return !/^\d{4}-\d\d(-\d\d|$)/.test(text) && readingsOfDate(text).length > 0
}

/** Price histories are often exported newest first. */
export function runsBackwards(labels: readonly string[]): boolean {
  const readings = labels.map(readingsOfDate)
  return [0, -1].some((choice) =>
    readings.every(
      (days, k) => days.length > 0 && (k === 0 || String(days.at(choice)) < String(readings[k - 1].at(choice))),
    ),
  )
}
