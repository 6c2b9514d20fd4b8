description: >
  It has three objectives, many local solutions and a table, so that warm-up.js compiles the code for those too.
parameters:
  cost: { file: costs.csv }
variables:
  x: { size: 3, min: 0, max: 1 }
  y: { min: -1, max: 1 }
define:
  ripple: 1 + y^2 - cos(9*y)/4
objectives:
  f: ripple*exp(x[1] - x[2]) + x[3]^1.5
  g: max(x[1]*x[3], 1 - x[1]) + sin(pi*x[2]/2)*ripple
  h: { minimize: "quad(x, cost) - x[2]*x[3]/(1 + x[1])" }
constraints:
  wave: x[1] + x[2] + x[3]^2 >= 0.7 + sin(8*x[1])/10
