import type { Domain } from './domain.js'
import { canEnumerate, enumerate } from './enumeration.js'
import { type Box, copyOf } from './grid.js'
import { Pseudocosts } from './pseudocosts.js'
import { fractionalEntries, fractionality, withFreeEntriesRounded } from './rounding.js'
import type { Candidate, Search } from './search.js'

/** A box of the tree, with its relaxation solved. */
interface Node {
  readonly box: Box
  /** Where the solve ended. */
  readonly x: number[]
  /** The relaxed solution of the node or, where its solve failed, of its nearest ancestor that has one. */
  readonly bound?: Candidate
  readonly isSolved: boolean
}

/** What the tree has shown. For a problem that is not convex, that is only as sure as local solves are. */
export interface Tree {
  readonly nodes: number
  /** No allowed point that has not been tried has a lower merit. It is infinite when the tree is exhausted. */
  readonly bound: number
}

const BRANCHING = {
  /** Entries that have no pseudocosts yet are tried, up to so many at a node. */
  mostTrials: 4,
  /** A box whose points cost less arithmetic than this is enumerated, which is quicker than a few solves. */
  enumerationOperations: 2e5,
  /** The relaxed solution is rounded at one node in so many. */
  roundingInterval: 16,
}

/** Best-bound search that dives into the better branch, with each relaxation started from its parent's solution. */
export async function branchAndBound(search: Search, maxNodes: number): Promise<Tree> {
  return new BranchAndBound(search, maxNodes).run()
}

class BranchAndBound {
  private nodes = 0
  private branchings = 0
  /** The best bound is last. */
  private readonly open: Node[] = []
  /** Nodes that cannot be split, and whose solves failed. */
  private readonly unresolved: Node[] = []
  private readonly pseudocosts = new Pseudocosts()

  constructor(
    private readonly search: Search,
    private readonly maxNodes: number,
  ) {}

  async run(): Promise<Tree> {
    const { search, open } = this
    let node = await this.relax(search.grid.box, { x: search.incumbent.x })
    while (node && this.canSplit && !search.budget.limit) {
      const [better, ...others] = this.isPromising(node) ? await this.branch(node) : []
      for (const other of others)
        open.splice(open.findLastIndex((each) => this.boundOf(each) >= this.boundOf(other)) + 1, 0, other)
      node = better ?? open.pop()
    }
    const left = [...open, ...this.unresolved, ...(node ? [node] : [])].filter((each) => this.isPromising(each))
    return { nodes: this.nodes, bound: left.reduce((least, each) => Math.min(least, this.boundOf(each)), Infinity) }
  }

  private get canSplit(): boolean {
    return this.nodes + 2 <= this.maxNodes
  }

  private boundOf({ bound }: Node): number {
    return bound ? this.search.merit.of(bound.objectives) : -Infinity
  }

  private isPromising({ bound }: Node): boolean {
    return !bound || this.search.couldImprove(bound.objectives)
  }

  /** The node for a box, or undefined when nothing is left to look for in it. */
  private async relax(given: Box, parent: Pick<Node, 'x' | 'bound'>): Promise<Node | undefined> {
    const { search } = this
    const box = search.presolve.propagate(given)
    if (!box) return undefined
    this.nodes++
    if (canEnumerate(search, box, BRANCHING.enumerationOperations) && (await enumerateBest(search, box)))
      return undefined
    const relaxation = await search.solveIn(box, parent.x)
    const { status, optimality = 'none' } = relaxation.result ?? {}
    if (status === 'infeasible') return undefined
    if (status === 'unbounded') {
      // Branching would only follow the ray for ever.
      this.unresolved.push({ box, x: parent.x, isSolved: false })
      return undefined
    }
    const isSolved = search.view.convex ? optimality !== 'none' : status === 'converged'
    return { box, x: relaxation.x, bound: isSolved ? relaxation : parent.bound, isSolved }
  }

  /** The node's promising children, the better one first. */
  private async branch(node: Node): Promise<Node[]> {
    const { search } = this
    const x = node.bound && node.isSolved ? await withFreeEntriesRounded(search, node.bound) : node.x
    const fractional = fractionalEntries(search, x)
    if (fractional.length === 0 || this.branchings++ % BRANCHING.roundingInterval === 0) {
      await search.offer(await search.solveFixed(search.grid.nearest(x, node.box)))
      if (!this.isPromising(node)) return []
    }
    const entries = fractional.length > 0 ? fractional : this.lastResort(node, x)
    const children = entries.length > 0 ? await this.bestSplit({ ...node, x }, entries) : []
    return children.filter((child) => this.isPromising(child)).sort((a, b) => this.boundOf(a) - this.boundOf(b) || 0)
  }

  /**
   * The entry to split when all are on allowed values, or nearly, and yet rounding fell short of the bound. That happens
   * when a solve fails, and when a large coefficient magnifies a small fraction.
   */
  private lastResort(node: Node, x: readonly number[]): Domain[] {
    const { grid, merit, incumbent, isFeasible } = this.search
    const free = grid.domains.filter(({ index }) => node.box.lower[index] < node.box.upper[index])
    const shortfall = isFeasible ? merit.of(incumbent.objectives) - this.boundOf(node) : Infinity
    if (node.isSolved && shortfall <= 1e-7 * Math.abs(this.boundOf(node))) return []
    if (free.length === 0 && !node.isSolved) this.unresolved.push(node)
    return free.sort((a, b) => fractionality(b, x) - fractionality(a, x)).slice(0, 1)
  }

  /** Reliability branching: entries are tried once, and afterwards judged by what they have gained before. */
  private async bestSplit(node: Node, entries: Domain[]): Promise<Node[]> {
    const { pseudocosts } = this
    const tried = new Map<Domain, Node[]>()
    const untried = entries.filter(({ index }) => !pseudocosts.isKnown(index))
    untried.sort((a, b) => fractionality(b, node.x) - fractionality(a, node.x))
    for (const entry of untried.slice(0, BRANCHING.mostTrials)) {
      const children = await this.split(node, entry)
      // A split that leaves one child costs the tree nothing.
      if (children.filter((child) => this.isPromising(child)).length < 2 || !this.canSplit) return children
      tried.set(entry, children)
    }
    const best = entries.reduce((a, b) => (pseudocosts.score(b.index) > pseudocosts.score(a.index) ? b : a))
    return tried.get(best) ?? this.split(node, best)
  }

  private async split(node: Node, domain: Domain): Promise<Node[]> {
    const { index } = domain
    const [first, last] = this.search.grid.range(domain, node.box)
    const below = Math.max(first, Math.min(Math.floor(domain.positionOf(node.x[index])), last - 1))
    const [down, up] = [copyOf(node.box), copyOf(node.box)]
    down.upper[index] = domain.valueAt(below)
    up.lower[index] = domain.valueAt(below + 1)
    const children = [await this.relax(down, node), await this.relax(up, node)]
    this.pseudocosts.record(
      index,
      children.map((child) => (child ? this.boundOf(child) - this.boundOf(node) || 0 : Infinity)),
    )
    return children.filter((child) => child !== undefined)
  }
}

/** Offers every point of a box, and says whether it got through them all. */
export function enumerateBest(search: Search, box: Box): Promise<boolean> {
  return enumerate(
    search,
    box,
    (objectives) => search.couldImprove(objectives),
    async (x) => search.offer(await search.assess(x)),
  )
}
