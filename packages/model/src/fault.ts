/** Bad input, found by code that does not know the file. Whoever does turns it into an `InputError`. */
export class Fault extends Error {
  /** `offset` is the place within the formula. */
  constructor(
    reason: string,
    public offset?: number,
  ) {
    super(reason)
  }
}

/** A user's text as a message shows it: short, and with no control characters. */
export function quote(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 39)}…` : text
  return `'${shown.replace(/\p{Cc}/gu, ' ')}'`
}

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount} ${amount === 1 ? one : many}`
}
