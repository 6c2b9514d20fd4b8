import { now, Pacer } from '@majorant/core/internal'
import type { Steps } from '../steps.js'
import { untilAborted } from './deadline.js'
import type { Evaluation, EvaluationResult, Executor, Job, JobResult, SolveJob, SolveResult } from './job.js'
import { Warnings } from './warnings.js'

/** A point whose functions have been evaluated. */
export interface Design extends Evaluation {
  readonly x: number[]
}

export function isFeasible(design: Design | undefined): design is Design {
  return design?.maxViolation === 0
}

/** A local solve to be made. */
export interface SolveRequest extends Omit<SolveJob, 'kind' | 'tolerance' | 'maxEvaluations'> {
  /** No other solve can take its place, so it may run for as long as it needs. */
  readonly isEssential?: boolean
}

/** Where the jobs run, and what they may cost. */
export interface Resources {
  readonly executor: Executor
  /** Set when some variables are discrete. The cost of a solve then varies too much to call any a runaway. */
  readonly allowed?: object
  readonly tolerance: number
  readonly maxSeconds: number
  readonly maxEvaluations: number
  readonly signal?: { readonly aborted: boolean }
}

export type Interruption = 'aborted' | 'time-limit' | 'evaluation-limit'

/** Small enough to share out evenly, and large enough to be worth a message to a worker. */
const POINTS_PER_JOB = 16
/** A solve is given up at so many times the median evaluations of the recent ones that converged, or at `least`. */
const RUNAWAY = { factor: 20, least: 200, fewestKnown: 2, mostKnown: 32 }
/** Nodes of branch and bound for a solve. Its neighbours on the front make up for what one solve misses. */
const NODES = { essential: 300, other: 30 }
const GIVEN_UP = {
  status: 'stalled',
  message: 'It was given up, having taken many times as long as the others.',
} as const
const ABANDONED: SolveResult = { status: 'aborted', message: 'Abandoned.', evaluations: 0, warnings: [] }

/** Hands jobs to the executor, within the budgets. Results are read in the order of the jobs, whoever ran them. */
export class Scheduler {
  evaluations = 0
  solves = 0
  /** The results of the solves that ended without a certified point. */
  readonly failures: SolveResult[] = []
  readonly warnings = new Warnings()
  /** Set once some work has been left undone. */
  interruption?: Interruption
  private readonly started = now()
  private readonly pacer = new Pacer()
  /** Set by the user's signal, or by the time limit. */
  readonly signal: { readonly aborted: boolean }
  private solveEvaluations = 0
  /** The evaluations of each solve that converged. */
  private readonly costs: number[] = []

  constructor(private readonly settings: Resources) {
    const isLate = (): boolean => settings.maxSeconds < Infinity && this.seconds >= settings.maxSeconds
    this.signal = {
      get aborted() {
        return settings.signal?.aborted || isLate()
      },
    }
  }

  get seconds(): number {
    return now() - this.started
  }

  /** The larger share that is gone of the two budgets. */
  get spent(): number {
    const { maxSeconds, maxEvaluations } = this.settings
    return Math.min(1, Math.max(this.seconds / maxSeconds, this.evaluations / maxEvaluations || 0))
  }

  /** How many evaluations a share of what is left of the budgets would pay for. */
  affordable(share: number): number {
    const { maxSeconds, maxEvaluations } = this.settings
    const inTime = this.evaluations > 0 ? (this.evaluations * (maxSeconds - this.seconds)) / this.seconds : Infinity
    return Math.max(0, Math.floor(share * Math.min(maxEvaluations - this.evaluations, inTime)))
  }

  /** Runs a long calculation of the search's own. It is given up, as undefined, once the run is interrupted. */
  async compute<T>(steps: Steps<T>): Promise<T | undefined> {
    while (!this.interruption) {
      const step = steps.next()
      if (step.done) return step.value
      if (this.settings.signal && this.pacer.isDue) await this.pacer.pause()
      this.noteSignal()
    }
    steps.return(undefined as T)
    return undefined
  }

  /** One entry for each point: undefined where the functions failed or the budget ran out. */
  async evaluate(points: number[][]): Promise<(Design | undefined)[]> {
    const allowed = this.interruption ? [] : points.slice(0, this.settings.maxEvaluations - this.evaluations)
    const jobs: Job[] = []
    for (let first = 0; first < allowed.length; first += POINTS_PER_JOB) {
      jobs.push({ kind: 'evaluate', points: allowed.slice(first, first + POINTS_PER_JOB) })
    }
    const results = (await Promise.all(this.send(jobs))) as (EvaluationResult | undefined)[]
    for (const result of results) if (result) this.count(result)
    if (allowed.length < points.length) this.interruption ??= 'evaluation-limit'
    this.noteSignal()
    return points.map((x, index) => {
      const value = results[Math.floor(index / POINTS_PER_JOB)]?.values[index % POINTS_PER_JOB]
      return value ? { x, objectives: value.objectives, maxViolation: value.maxViolation } : undefined
    })
  }

  /** The results in order, as they come. They end early when a budget does. */
  async *solve(requests: readonly SolveRequest[]): AsyncGenerator<SolveResult> {
    const { tolerance, maxEvaluations } = this.settings
    for (let first = 0; first < requests.length && !this.interruption; ) {
      const left = maxEvaluations - this.evaluations
      if (left <= 0) {
        this.interruption = 'evaluation-limit'
        return
      }
      const wave = requests.slice(first, first + this.waveSize(left))
      const share = Math.floor(left / wave.length)
      const cap = this.runawayCap()
      const jobs = wave.map(({ isEssential, ...request }): SolveJob => {
        const allowance = isEssential ? share : Math.min(share, cap)
        const limits = {
          maxNodes: NODES[isEssential ? 'essential' : 'other'],
          ...(allowance < Infinity && { maxEvaluations: allowance }),
        }
        return { kind: 'solve', lookAround: false, tolerance, ...limits, ...request }
      })
      for (const [k, pending] of this.send(jobs).entries()) {
        const result = ((await pending) as SolveResult | undefined) ?? ABANDONED
        const isRunaway = result.status === 'evaluation-limit' && !wave[k].isEssential && cap < share
        yield this.countSolve(isRunaway ? { ...result, ...GIVEN_UP } : result, jobs[k])
      }
      this.noteSignal()
      first += wave.length
    }
  }

  private runawayCap(): number {
    if (this.costs.length < RUNAWAY.fewestKnown || this.settings.allowed) return Infinity
    const recent = this.costs.slice(-RUNAWAY.mostKnown).sort((a, b) => a - b)
    return Math.max(RUNAWAY.least, RUNAWAY.factor * recent[recent.length >> 1])
  }

  /** As many solves as the evaluations that are left would pay for three times over. */
  private waveSize(left: number): number {
    if (left === Infinity) return Infinity
    return this.solves === 0
      ? 1
      : Math.max(1, Math.floor((left * this.solves) / (3 * this.solveEvaluations + this.solves)))
  }

  private send(jobs: readonly Job[]): Promise<JobResult | undefined>[] {
    const { executor, signal, maxSeconds } = this.settings
    const sent = jobs.map((job) => executor.run(job, this.signal))
    const results = signal || maxSeconds < Infinity ? untilAborted(sent, this.signal, maxSeconds < Infinity) : sent
    // Only the first rejection is awaited. The others must not end the process.
    for (const result of results) Promise.resolve(result).catch(() => {})
    return results
  }

  private noteSignal(): void {
    if (this.signal.aborted) this.interruption ??= this.settings.signal?.aborted ? 'aborted' : 'time-limit'
  }

  private countSolve(result: SolveResult, { relaxed, lookAround, guess }: SolveJob): SolveResult {
    this.evaluations += result.evaluations
    if (!relaxed) this.warnings.add(result.warnings, { isAboutOnePoint: lookAround && result.status === 'converged' })
    this.solveEvaluations += result.evaluations
    if (result.status === 'aborted') return result
    this.solves++
    // A solve that is relaxed or has a guess is easier than the others, so it sets no standard for them.
    if (relaxed) return result
    if (result.status !== 'converged') this.failures.push(result)
    else if (!guess) this.costs.push(result.evaluations)
    return result
  }

  private count({ evaluations, warnings }: JobResult): void {
    this.evaluations += evaluations
    this.warnings.add(warnings)
  }
}
