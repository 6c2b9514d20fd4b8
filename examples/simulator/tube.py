"""A simulator with the faults of a real one: it prints six digits, crashes on some designs and hangs on others."""
import json
import math
import sys
import time

HEIGHT, LOAD, MODULUS, DENSITY, SLICES = 6000, 3000, 210e3, 7.85e-6, 60  # mm, N, MPa, kg/mm^3

x = json.load(sys.stdin)
base, top, wall = x["base"], x["top"], x["wall"]
print("meshing", SLICES, "slices")

if top < 12 * wall:
    sys.exit("mesher: the bore at the top is too narrow")
if top > 0.93 * base:
    time.sleep(3600)  # the solver never converges

mass = sway = stress = 0
for k in range(SLICES):
    arm = HEIGHT * (k + 0.5) / SLICES
    outer = top + (base - top) * arm / HEIGHT
    inner = outer - 2 * wall
    inertia = math.pi * (outer**4 - inner**4) / 64
    mass += DENSITY * math.pi * (outer**2 - inner**2) / 4 * HEIGHT / SLICES
    sway += LOAD * arm**2 / (MODULUS * inertia) * HEIGHT / SLICES
    stress = max(stress, LOAD * arm * outer / (2 * inertia))

print('{"mass": %.6g, "sway": %.6g, "stress": %.6g}' % (mass, sway, stress))
