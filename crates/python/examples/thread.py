"""A bolt of 12 mm with a thread of 2 mm pitch, cut by a 60° V, and then bored in build123d."""

import build123d as bd

import sweepkit as sk

blank = bd.Pos(0, 0, 6) * bd.Cylinder(6, 12) + bd.Pos(0, 0, -2) * bd.Cylinder(9, 4)
cutter = sk.placed(sk.v_cutter(1.8, degrees=60, length=3), sk.rotate("y", 90), sk.translate(4.7, 0, 13))
motion = [sk.rotate("z", "-1080 * t"), sk.translate(z="-6 * t")]
part = sk.cut(blank, cutter, motion, mesh_tolerance=0.03).to_build123d()
drilled = part - bd.Cylinder(2, 40)
