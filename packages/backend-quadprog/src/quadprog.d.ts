declare module 'quadprog' {
  /** Every array counts from 1. */
  interface Answer {
    solution: number[]
    Lagrangian: number[]
    iterations: number[]
    message: string
  }
  const quadprog: {
    solveQP(
      hessian: number[][],
      negatedCost: number[],
      columns: number[][],
      limits: number[],
      equalities: number,
      /** [0, 1] says that `hessian` is the inverse of its upper Cholesky factor. */
      factorized: number[],
    ): Answer
  }
  export default quadprog
}
