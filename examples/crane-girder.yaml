name: Crane girder
description: >-
  A welded steel I-girder carries a hoist across a workshop. A lighter girder sags more.
  The limits are simplified ones, for illustration.
parameters:
  span: 8000 # mm
  load: 60000 # N, at midspan
  modulus: 210000 # N/mm²
  density: 7.85e-6 # kg/mm³
  allowed_stress: 160 # N/mm²
variables: # mm
  web_height: { min: 200, max: 700, start: 400 }
  web_thickness: { min: 5, max: 20, start: 15 }
  flange_width: { min: 120, max: 350, start: 250 }
  flange_thickness: { min: 6, max: 30, start: 20 }
define:
  area: web_height*web_thickness + 2*flange_width*flange_thickness
  depth: web_height + 2*flange_thickness
  inertia: (flange_width*depth^3 - (flange_width - web_thickness)*web_height^3)/12
  weight: 9.81*density*area*span
  moment: load*span/4 + weight*span/8
objectives:
  mass_kg: density*area*span
  sag_mm: (load/48 + 5*weight/384)*span^3/(modulus*inertia)
constraints:
  bending: moment*depth/(2*inertia) <= allowed_stress
  web_buckling: web_height <= 70*web_thickness
  flange_buckling: flange_width <= 20*flange_thickness
  sideways_stability: depth <= 3*flange_width
