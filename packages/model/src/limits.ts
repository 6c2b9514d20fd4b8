/** Input past one of these is refused. They keep any file within seconds and a 2 GB heap. */
export const LIMITS = Object.freeze({
  /** Bytes in a JSON or CSV file. */
  fileBytes: 100_000_000,
  /** Characters in a YAML file. */
  yamlCharacters: 16_000_000,
  /** Keys, values, punctuation marks and lines in a YAML file. */
  yamlTokens: 600_000,
  /** Values that YAML aliases stand for, in all. */
  aliasedValues: 1_000_000,
  /** Numbers in a JSON file, or cells in a CSV file. */
  cells: 5_000_000,
  /** Lists, mappings and texts in a JSON file, or lines in a CSV file. */
  items: 1_000_000,
  /** Lists and mappings inside each other. */
  fileNesting: 32,
  /** Brackets, signs, powers and loops inside each other. */
  formulaNesting: 256,
  /** Names, numbers and signs in one formula. */
  formulaTokens: 1_000_000,
  variables: 1_000_000,
  /** Objectives and constraints, with families written out. */
  functions: 1_000_000,
  /** Steps in writing out all loops and vector arithmetic. */
  loopSteps: 20_000_000,
  /** Different operations in all formulas, once written out. */
  operations: 2_000_000,
  /** Numbers in all parameters, coefficients and derivatives. */
  coefficients: 40_000_000,
})

export type Limit = keyof typeof LIMITS

const REFUSALS: Record<Limit, (limit: string) => string> = {
  fileBytes: (limit) => `The file is past the size limit of ${limit} bytes.`,
  yamlCharacters: (limit) => `The file is past the YAML size limit of ${limit} characters. Move its data to CSV files.`,
  yamlTokens: (limit) => `The file is past the YAML size limit of ${limit} tokens. Move its data to CSV files.`,
  aliasedValues: (limit) => `The YAML aliases expand past the limit of ${limit} values. Use parameters instead.`,
  cells: (limit) => `The file is past the size limit of ${limit} values.`,
  items: (limit) => `The file is past the size limit of ${limit} rows, lists or texts.`,
  fileNesting: (limit) => `Lists and mappings are nested past the limit of ${limit} levels.`,
  formulaNesting: (limit) => `The formula is nested past the limit of ${limit} levels. Name parts of it under define.`,
  formulaTokens: (limit) => `The formula is past the length limit of ${limit} tokens. Write it with a loop.`,
  variables: (limit) => `The problem is past the limit of ${limit} variables.`,
  functions: (limit) => `The problem is past the limit of ${limit} objectives and constraints.`,
  loopSteps: (limit) => `The loops expand past the limit of ${limit} steps. Use dot, quad or sum on whole vectors.`,
  operations: (limit) => `The formulas expand past the limit of ${limit} operations. Use dot, quad or sum on vectors.`,
  coefficients: (limit) => `The data and derivatives are past the limit of ${limit} coefficients.`,
}

export function refusal(limit: Limit): string {
  return REFUSALS[limit](String(LIMITS[limit]).replace(/\B(?=(\d{3})+$)/g, ','))
}
