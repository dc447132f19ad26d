"""A timing screw: what a bottle that gathers speed leaves of a turning bar. It is then bored in build123d."""

import build123d as bd

import sweepkit as sk

along = bd.Pos(30, 0, 0) * bd.Rot(0, 90, 0)
bottle = bd.Cylinder(12, 44)
motion = [sk.translate("40 * t + 20 * t^2", 35, 0), sk.inverse(sk.rotate("x", "450 * t"))]
part = sk.cut(along * bd.Cylinder(30, 50), bottle, motion, mesh_tolerance=0.05).to_build123d()
drilled = part - along * bd.Cylinder(8, 60)
