name: A front in pieces
description: The constraint's edge is a wave, and only parts of it are worth having.
variables:
  a: { min: 0, max: 1.2 }
  b: { min: 0.001, max: 1.2 }
objectives:
  cost: a
  risk: b
constraints:
  wave: a² + b² ≥ 1 + 0.1*cos(12*atan(a/b))
