"""Reads a STEP file with Open CASCADE, and writes what it finds as JSON.

Usage: interop.py PART.step FINDINGS.json
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from build123d import Face, Vector, import_step
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepGProp import BRepGProp
from OCP.BRepTools import BRepTools
from OCP.gp import gp_Pnt2d
from OCP.GProp import GProp_GProps
from OCP.IntTools import IntTools_FClass2d
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.TopAbs import TopAbs_IN

# Not round, so that no sample falls on a knot or a plane of symmetry.
FRACTIONS = (0.07, 0.23, 0.41, 0.58, 0.79, 0.94)


def points_within(face: Face) -> Iterator[Vector]:
    """The points of a grid over the face's parameters that lie within its loops."""
    u_low, u_high, v_low, v_high = BRepTools.UVBounds_s(face.wrapped)
    surface, loops = BRepAdaptor_Surface(face.wrapped), IntTools_FClass2d(face.wrapped, 1e-9)
    for u in (u_low + share * (u_high - u_low) for share in FRACTIONS):
        for v in (v_low + share * (v_high - v_low) for share in FRACTIONS):
            if loops.Perform(gp_Pnt2d(u, v)) == TopAbs_IN:
                yield Vector(surface.Value(u, v))


def main(step: str, findings: str) -> None:
    part = import_step(step)
    mass = GProp_GProps()
    BRepGProp.VolumePropertiesGK_s(part.wrapped, mass, 1e-6, True, True)
    points = [point for face in part.faces() for point in points_within(face)]
    points += [edge.position_at(share) for edge in part.edges() for share in FRACTIONS]
    found = {
        "solids": len(part.solids()),
        "valid": part.is_valid,
        "gap": ShapeAnalysis_ShapeTolerance().Tolerance(part.wrapped, 1),
        "volume": mass.Mass(),
        "points": [tuple(point) for point in points],
    }
    Path(findings).write_text(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
