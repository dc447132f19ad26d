"""A spur gear of module 3 with 12 teeth, rolled from one tooth of a 20° rack, and then bored in build123d."""

import build123d as bd

import sweepkit as sk

tooth = sk.extrude([(14.25, -0.99131), (22, -3.81207), (22, 3.81207), (14.25, 0.99131)], height=12)
rolling = [sk.translate(y="9 * pi * (t - 0.5)"), sk.inverse(sk.rotate("z", "90 * (t - 0.5)"))]
part = sk.cut(bd.Cylinder(21, 10), tooth, rolling, pattern={"count": 12, "axis": (0, 0, 1)}).to_build123d()
drilled = part - bd.Cylinder(5, 20)
