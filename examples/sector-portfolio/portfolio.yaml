name: Portfolio with sector caps
description: Risk against return, from half a year of daily prices. The firms and prices are made up.
parameters:
  prices: { file: prices.csv }
  stocks: { file: stocks.csv }
  mu: 252*mean(returns(prices))
  sigma: 252*cov(returns(prices))
  sector_cap: 0.4
variables:
  w: { over: stocks, min: 0, max: 0.25 }
objectives:
  variance: quad(w, sigma)
  return: { maximize: "dot(mu, w)" }
constraints:
  budget: sum(w) == 1
  sector: sum(w[a] for a in stocks if stocks.sector[a] == s) <= sector_cap for s in unique(stocks.sector)
