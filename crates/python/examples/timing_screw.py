"""A timing screw: what a bottle that gathers speed leaves of a turning bar. It is then bored in build123d."""

import build123d as bd

import sweepkit as sk

along = bd.Pos(50, 0, 0) * bd.Rot(0, 90, 0)
bottle = bd.Cylinder(12, 80)
motion = [sk.translate("60 * t + 40 * t^2", 35, 0), sk.inverse(sk.rotate("x", "900 * t"))]
part = sk.cut(along * bd.Cylinder(30, 90), bottle, motion).to_build123d()
drilled = part - along * bd.Cylinder(8, 100)
