name: Supply plan
description: Cost against carbon, for tonnes of cement a day. The figures are made up.
parameters:
  plants: { file: plants.csv } # cost in euros and carbon in kg, for a tonne
  markets: { file: markets.csv }
  km: { file: distances.csv }
  coal_share: 0.45
variables:
  ship: { over: [plants, markets], min: 0 }
define:
  made: "[sum(ship[p, :]) for p in plants]"
  haul: dot(km, ship) # tonne-kilometres
objectives:
  cost: dot(plants.cost, made) + 0.09*haul
  carbon: dot(plants.carbon, made) + 0.08*haul
constraints:
  capacity: made <= plants.capacity
  demand: sum(ship[:, m]) >= markets.demand[m] for m in markets
  coal: sum(made[p] for p in plants if plants.fuel[p] == "coal") <= coal_share*sum(made)
