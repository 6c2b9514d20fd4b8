variables:
  a: { min: -1, max: 1 }
outputs: [loss]
objectives:
  least: loss
  left: a
