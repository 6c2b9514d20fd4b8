import { type Approximation, InputError, type Model, type Surrogate } from '@majorant/core'
import { after, inTurn } from '@majorant/core/plugin'
import { asSurrogate } from './adaptive.js'
import { addDerivatives, addModels, supportOfAll } from './add-models.js'
import { costOf, type FunctionInput } from './functions.js'
import { Part } from './part.js'

/** The largest of several functions. Its kinks are modelled exactly: a maximum of upper models is an upper model. */
export function max(...functions: FunctionInput[]): Surrogate {
  return combine('max', functions, Math.max, (models) => ({
    constant: 0,
    gradient: { indices: new Int32Array(), values: new Float64Array() },
    maxima: [models],
    support: supportOfAll(models),
    tied: models.some((model) => model.tied),
  }))
}

/** The sum of several functions, each with its own surrogate. */
export function sum(...functions: FunctionInput[]): Surrogate {
  return combine(
    'sum',
    functions,
    (a, b) => a + b,
    (models, size) => models.reduce((a, b) => addModels(a, b, size)),
  )
}

function combine(
  kind: string,
  functions: FunctionInput[],
  combineValues: (a: number, b: number) => number,
  combineModels: (models: Model[], size: number) => Model,
): Surrogate {
  if (functions.length === 0) throw new InputError(`${kind} needs at least one function.`)
  const surrogates = functions.map(asSurrogate)
  if (surrogates.some((surrogate) => surrogate.maximized)) {
    throw new InputError(`${kind} cannot hold maximize(...). Write maximize(${kind}(...)) instead.`)
  }
  return {
    kind,
    convex: surrogates.every((surrogate) => surrogate.convex),
    exact: surrogates.every((surrogate) => surrogate.exact),
    ...costOf(...surrogates),
    start(run) {
      const parts = surrogates.map((surrogate) => Part.of(surrogate, run))
      return {
        value: (x) =>
          after(
            inTurn(parts, (part) => part.value(x)),
            (values) => values.reduce((a, b) => combineValues(a, b)),
          ),
        model: (y) =>
          after(
            inTurn(parts, (part) => part.model(y)),
            (models) => combineModels(models, run.size),
          ),
        derivatives: kind === 'sum' ? derivativesOfSum(parts, run.size) : undefined,
        review(review) {
          for (const part of parts) part.review(review)
        },
      }
    },
  }
}

function derivativesOfSum(parts: readonly Part[], size: number): Approximation['derivatives'] {
  const sources = parts.map(({ derivatives }) => derivatives)
  if (!sources.every((source) => source !== undefined)) return undefined
  return (y, order) =>
    after(
      inTurn(sources, (source) => source(y, order)),
      (all) => all.reduce((a, b) => addDerivatives(a, b, size)),
    )
}
