name: Gantry crane move
description: >-
  A trolley carries a hanging load along a rail, from rest to rest. A quicker move needs more effort from the drive.
  The motion is cut into steps, which the trapezoidal rule joins.
parameters:
  steps: 60
  distance: 10 # m
  rope: 4 # m
  gravity: 9.81 # m/s²
variables:
  duration: { min: 4, max: 20, start: 12 } # s
  position: { size: steps + 1, start: 0 } # m
  speed: { size: steps + 1, min: -2, max: 2, start: 0 } # m/s
  angle: { size: steps + 1, min: -0.15, max: 0.15, start: 0 } # rad, of the rope
  swing: { size: steps + 1, start: 0 } # rad/s
  push: { size: steps, min: -1, max: 1, start: 0 } # m/s², held over each step
define:
  dt: duration/steps
objectives:
  time: duration
  effort: dt*sum(push[k]^2 for k in 1..steps)
constraints:
  travel: position[k+1] == position[k] + dt*(speed[k] + speed[k+1])/2 for k in 1..steps
  drive: speed[k+1] == speed[k] + dt*push[k] for k in 1..steps
  turn: angle[k+1] == angle[k] + dt*(swing[k] + swing[k+1])/2 for k in 1..steps
  pendulum: >-
    swing[k+1] == swing[k]
    - dt*(gravity*(sin(angle[k]) + sin(angle[k+1])) + push[k]*(cos(angle[k]) + cos(angle[k+1])))/(2*rope)
    for k in 1..steps
  leaves: position[1] == 0
  arrives: position[steps + 1] == distance
  stands: speed[1 + k*steps] == 0 for k in 0..1
  hangs: angle[1 + k*steps] == 0 for k in 0..1
  rests: swing[1 + k*steps] == 0 for k in 0..1
