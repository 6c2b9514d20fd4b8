name: Tubular mast
description: A steel tube 6 m tall, with a load at its top. The analysis is tube.py.
variables: # mm
  base: { min: 80, max: 300 } # outer diameters
  top: { min: 40, max: 200 }
  wall: { min: 2, max: 12 }
outputs: [mass, sway, stress] # kg, mm, MPa
objectives:
  mass: mass
  sway: sway
constraints:
  strength: stress <= 235
  taper: top <= base # uses no output, so no call ever breaks it
  buckling: base / wall <= 90
