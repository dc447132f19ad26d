"""Cuts groove.step from a blank, writes screw.step, and tries the bottle in the screw.

Usage: timing_screw.py BOTTLE.step
"""

import sys

from build123d import Axis, Cylinder, Pos, Rot, export_step, import_step

blank = Pos(50, 0, 0) * Rot(0, 90, 0) * Cylinder(radius=30, height=90)
screw = blank - import_step("groove.step")
if not screw.is_valid or len(screw.solids()) != 1:
    sys.exit("the cut did not leave one valid solid")
export_step(screw, "screw.step")
print(f"{len(screw.faces())} faces, {screw.volume:.0f} of the blank's {blank.volume:.0f} mm³ left")

# In the machine the screw turns and the bottle slides along it, just touching.
bottle = import_step(sys.argv[1])
for t in (0.25, 0.5, 0.75):
    turned = screw.rotate(Axis.X, 900 * t)
    gap = turned.distance_to(Pos(60 * t + 40 * t**2, 35.05, 0) * bottle)
    print(f"t = {t}: drawn back by 0.05 mm, the bottle is {gap:.3f} mm from the screw")
    if not 0 < gap < 0.052:
        sys.exit("the bottle does not fit the groove")
