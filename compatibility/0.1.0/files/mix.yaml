name: Three assets
description: Every section and form of a problem file. The table has row labels and headings.
source: Made up for this test.
parameters:
  cap: 0.8
  gain: [0.02, 0.05, 0.08]
  covariance: { file: covariance.csv }
variables:
  w: { size: 3, min: 0, max: [1, 1, 1], start: 0.2 }
  cash: { min: 0, max: 0.1, start: 0.05 }
define:
  variance: quad(w, covariance)
objectives:
  risk: variance
  "=return": { maximize: "dot(gain, w)" }
constraints:
  budget: sum(w) + cash == 1
  caps: w[i] <= cap for i in 1..3
  spread: 0 <= norm(w) <= 0.9
