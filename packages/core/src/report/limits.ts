/** The opening of the message of a run that a limit has ended. It has no full stop. */
export function describeLimit(
  limit: 'aborted' | 'time-limit' | 'evaluation-limit',
  { maxSeconds, maxEvaluations }: { readonly maxSeconds?: number; readonly maxEvaluations?: number },
): string {
  if (limit === 'aborted') return 'Stopped on request'
  return `Stopped at the limit of ${limit === 'time-limit' ? `${maxSeconds} seconds` : `${maxEvaluations} evaluations`}`
}
