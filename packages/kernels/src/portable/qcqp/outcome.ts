/** Where an iteration stands. */
export enum Outcome {
  Running,
  Solved,
  Inaccurate,
  Infeasible,
  Unbounded,
  Stalled,
  TooLarge,
  Malformed,
}
