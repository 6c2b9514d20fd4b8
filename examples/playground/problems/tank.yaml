name: Hot water tank
description: Three objectives, one of them maximised. The figures are made up.
parameters:
  steel_price: 90 # per m²
  foam_price: 600 # per m³
  conductivity: 0.03 # W/(m K)
variables: # m
  diameter: { min: 0.4, max: 1.2 }
  height: { min: 0.6, max: 2.2 }
  foam: { min: 0.02, max: 0.2 }
define:
  area: pi*diameter*(height + diameter/2)
objectives:
  cost_EUR: area*(steel_price + foam_price*foam)
  heat_loss_kWh: 0.024*45*area*conductivity/foam # a day, at 45 K above the room
  litres: { maximize: 250*pi*diameter^2*height }
constraints:
  doorway: diameter + 2*foam <= 1.1
  ceiling: height + 2*foam <= 2.2
  tipping: height <= 3*diameter
