name: Moving a trolley
description: A trajectory of 30 steps. The trolley starts and ends at rest, and a gentler push takes longer.
parameters:
  n: 30
  distance: 10
variables:
  time: { min: 4, max: 20, start: 10 }
  speed: { size: n + 1, min: 0, max: 2, start: 1 }
  push: { size: n, min: -1.5, max: 1.5, start: 0 }
define:
  h: time/n
objectives:
  duration: time
  effort: h*sum(push[i]^2 for i in 1..n)
constraints:
  motion: speed[i+1] == speed[i] + h*push[i] for i in 1..n
  arrival: h*sum(speed) == distance
  start: speed[1] == 0
  stop: speed[n+1] == 0
