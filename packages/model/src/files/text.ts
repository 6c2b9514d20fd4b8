import { InputError, type Place } from '@majorant/core'
import { LIMITS, refusal } from '../limits.js'

/** A file's contents: text, or bytes in UTF-8, UTF-16 or Windows-1252. */
export type Source = string | Uint8Array

const { TextDecoder } = globalThis as unknown as {
  TextDecoder: new (encoding: string, options: { fatal: boolean }) => { decode(bytes: Uint8Array): string }
}

/** Windows-1252 from 0x80 to 0x9f. Some releases of Node decode it as Latin-1, which differs only there. */
const WINDOWS_SIGNS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

/** The text of a file, with no byte-order mark, ordinary spaces, and \n between lines. */
export function decodeText(source: Source, file?: string): string {
  if (typeof source !== 'string' && !(source instanceof Uint8Array))
    throw new InputError('Expected the text or the bytes of a file.', { file })
  if (source.length > LIMITS.fileBytes) throw new InputError(refusal('fileBytes'), { file })
  const text = typeof source === 'string' ? source : decodeBytes(source)
  if (text.includes('\0')) {
    const advice = text.startsWith('PK') ? 'It looks like a spreadsheet: save it as .xlsx or CSV.' : 'Save it as UTF-8.'
    throw new InputError(`This is not a text file. ${advice}`, { file })
  }
  return text
    .replace(/^\ufeff+/, '')
    .replace(/\r+\n?/g, '\n')
    .replace(/[\u00a0\u202f]/g, ' ')
}

function decodeBytes(bytes: Uint8Array): string {
  const [first, second] = bytes
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0)
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0)
  if (isLittle || isBig) return new TextDecoder(isLittle ? 'utf-16le' : 'utf-16be', { fatal: false }).decode(bytes)
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    return new TextDecoder('windows-1252', { fatal: false })
      .decode(bytes)
      .replace(/[\x80-\x9f]/g, (sign) => WINDOWS_SIGNS[sign.charCodeAt(0) - 0x80])
  }
}

export function placeAt(text: string, offset: number, file?: string): Place {
  let [line, lineStart] = [1, 0]
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', end + 1))
    [line, lineStart] = [line + 1, end + 1]
  return { file, line, column: offset - lineStart + 1 }
}
