import { affine, constant, difference, product, sum, variable } from '../expressions.js'
import { functionOf } from '../functions.js'

/** Feeds are mixed in pools and blended, with one direct feed, into products whose sulphur is limited. */
export function pooling(dice) {
  let size = 0
  const next = () => size++
  const anyFeed = () => {
    const sulphur = dice.between(0.5, 3.5)
    return { sulphur, cost: 2 - 0.45 * sulphur + dice.between(-0.2, 0.2) }
  }
  const direct = anyFeed()
  const products = dice.list(dice.whole(2, 3), () => {
    const limit = dice.between(1, 3)
    return { limit, price: 2.2 - 0.45 * limit + dice.between(-0.2, 0.3), demand: dice.between(0.5, 2), bypass: next() }
  })
  const pools = dice.list(dice.whole(1, 2), () => ({
    quality: next(),
    feeds: dice.list(dice.whole(2, 3), () => ({ ...anyFeed(), flow: next() })),
    outflows: products.map(next),
  }))

  const row = (entries, min, max) => {
    const coefficients = dice.list(size, () => 0)
    for (const [j, entry] of entries) coefficients[j] = entry
    return { coefficients, min, max }
  }
  const all = (flows, weight) => flows.map((j) => [j, weight])
  const into = (k) => [products[k].bypass, ...pools.map(({ outflows }) => outflows[k])]
  const massBalance = ({ feeds, outflows }) => row([...feeds.map(({ flow }) => [flow, 1]), ...all(outflows, -1)], 0, 0)
  const sulphurBalance = ({ quality, feeds, outflows }) =>
    difference(
      affine(feeds.map(({ flow, sulphur }) => [flow, sulphur])),
      product(variable(quality), affine(all(outflows, 1))),
    )
  const excessSulphur = ({ limit, bypass }, k) =>
    sum(
      affine([[bypass, direct.sulphur - limit]]),
      ...pools.map(({ quality, outflows }) => product(sum(variable(quality), constant(-limit)), variable(outflows[k]))),
    )
  const loss = affine([
    ...pools.flatMap(({ feeds }) => feeds.map(({ flow, cost }) => [flow, cost])),
    ...products.flatMap(({ price, bypass }, k) => [[bypass, direct.cost], ...all(into(k), -price)]),
  ])
  return {
    traits: { infeasibleStart: true },
    anchor: dice.list(size, () => 0),
    lower: dice.list(size, () => 0),
    upper: dice.list(size, () => 4),
    objectives: [functionOf('loss', loss)],
    constraints: products.map((one, k) => functionOf('sulphur limit', excessSulphur(one, k))),
    equalities: pools.map((pool) => functionOf('sulphur balance', sulphurBalance(pool))),
    linear: [...pools.map(massBalance), ...products.map(({ demand }, k) => row(all(into(k), 1), -Infinity, demand))],
    start: dice.list(size, () => (dice.chance(0.1) ? 0 : dice.between(0, 3))),
    isBounded: true,
  }
}
