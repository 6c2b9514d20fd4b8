name: Of the whole points in a disc of radius 5, (3, 4) lies farthest along (3, 4)
variables:
  a: { min: 0, max: 9, integer: true }
  b: { min: 0, max: 9, integer: true }
objectives:
  reach: { maximize: 3*a + 4*b }
constraints:
  disc: a^2 + b^2 <= 26
