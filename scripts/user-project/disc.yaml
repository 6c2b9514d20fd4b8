name: Quarter circle
variables:
  a: { min: -2, max: 2, start: 0.1 }
  b: { min: -2, max: 2, start: 0.2 }
objectives:
  right: { maximize: a }
  up: { maximize: b }
constraints:
  disc: a^2 + b^2 <= 1
