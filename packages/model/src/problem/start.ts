import { InputError, inspect, type PointInput, type Problem } from '@majorant/core'
import { Document } from '../files/document.js'
import type { Source } from '../files/text.js'
import { type Tree, toPlain } from '../files/tree.js'

/** Reads a start file for a problem: a point in the shape of a result's x, a whole result, or a front's point. */
export function parseStart(source: Source, problem: Problem, { file }: { file?: string } = {}): PointInput {
  const document = new Document(source, file)
  const { root } = document
  const keys = root.value instanceof Map ? root.value : new Map<string, Tree>()
  const isFrontPoint =
    keys.has('x') && keys.has('objectives') && !problem.variables?.some(({ name }) => name === 'objectives')
  const isResult = isFrontPoint || typeof keys.get('status')?.value === 'string'
  const tree = (isResult && document.mapping(root, 'a result').get('x')) || root
  if (typeof tree.value !== 'object' || tree.value === null) {
    document.fail('A start file gives the variables by name, as in { "w": [0.5, 0.5], "cash": 0 }.', tree.at)
  }
  const start = toPlain(tree) as PointInput
  const faultIn = (point: unknown): string | undefined => {
    try {
      inspect(problem, point as PointInput)
      return undefined
    } catch (error) {
      if (error instanceof InputError) return error.reason
      throw error
    }
  }
  const fault = faultIn(start)
  if (!fault) return start
  const entries: [string, Tree][] = tree.value instanceof Map ? [...tree.value] : []
  const culprit = entries.find(([name, entry]) => faultIn({ [name]: toPlain(entry) }) === fault)
  return document.fail(fault, culprit?.[1].keyAt ?? tree.at)
}
