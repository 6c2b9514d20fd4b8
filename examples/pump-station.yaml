name: Pump station
description: A whole number of pumps, a pipe from a catalogue and a running speed. The figures are made up.
variables:
  pumps: { min: 1, max: 12, integer: true }
  bore_mm: { values: [80, 100, 125, 150, 200, 250, 300] }
  speed: { min: 0.5, max: 1 } # as a share of full speed
define:
  flow: 40*pumps*speed # cubic metres an hour
  friction: 3e7*flow^2/bore_mm^5 # metres of head
objectives:
  cost: 900*pumps + 14*bore_mm + 1500*pumps*speed^3 + 120*friction
constraints:
  demand: flow >= 150
  head: 60*speed^2 >= 20 + friction
