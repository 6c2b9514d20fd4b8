description: It uses most kinds of formula, so that warm-up.js compiles the code for them.
parameters:
  c: [1, 2]
variables:
  x: { size: 2, min: 0.1, max: 3 }
  y: { start: 0 }
define:
  spread: sum((x[i] - c[i])^2 for i in 1..2)
objectives:
  f: spread + y^2
  g: { maximize: "sqrt(x[1]*x[2]) - abs(y - 1)/x[1]" }
constraints:
  linear: dot(c, x) <= 5
  curved: x[1]^2 + x[2]^2 >= 1
