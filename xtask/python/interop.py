"""Reads a STEP file with Open CASCADE, and prints what it finds as JSON.

Usage: interop.py PART.step
"""

import json
import sys
from collections.abc import Iterator

from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.BRepTools import BRepTools
from OCP.gp import gp_Pnt2d
from OCP.GProp import GProp_GProps
from OCP.IntTools import IntTools_FClass2d
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_IN, TopAbs_ShapeEnum, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Edge, TopoDS_Face, TopoDS_Shape

Point = tuple[float, float, float]

# Not round, so that no sample falls on a knot or a plane of symmetry.
FRACTIONS = (0.07, 0.23, 0.41, 0.58, 0.79, 0.94)


def parts(shape: TopoDS_Shape, kind: TopAbs_ShapeEnum) -> Iterator[TopoDS_Shape]:
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def points_within(face: TopoDS_Face) -> Iterator[Point]:
    """The points of a grid over the face's parameters that lie within its loops."""
    u_low, u_high, v_low, v_high = BRepTools.UVBounds_s(face)
    surface, loops = BRepAdaptor_Surface(face), IntTools_FClass2d(face, 1e-9)
    for u in (u_low + share * (u_high - u_low) for share in FRACTIONS):
        for v in (v_low + share * (v_high - v_low) for share in FRACTIONS):
            if loops.Perform(gp_Pnt2d(u, v)) == TopAbs_IN:
                yield surface.Value(u, v).Coord()


def points_along(edge: TopoDS_Edge) -> Iterator[Point]:
    if not BRep_Tool.Degenerated_s(edge):
        curve = BRepAdaptor_Curve(edge)
        low, high = curve.FirstParameter(), curve.LastParameter()
        yield from (curve.Value(low + share * (high - low)).Coord() for share in FRACTIONS)


def main(step: str) -> None:
    reader = STEPControl_Reader()
    reader.ReadFile(step)
    reader.TransferRoots()
    shape, mass = reader.OneShape(), GProp_GProps()
    BRepGProp.VolumePropertiesGK_s(shape, mass, 1e-5, True, True)
    points = [point for face in parts(shape, TopAbs_FACE) for point in points_within(TopoDS.Face(face))]
    points += [point for edge in parts(shape, TopAbs_EDGE) for point in points_along(TopoDS.Edge(edge))]
    found = {
        "solids": len(list(parts(shape, TopAbs_SOLID))),
        "valid": BRepCheck_Analyzer(shape).IsValid(),
        "gap": ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1),
        "volume": mass.Mass(),
        "points": points,
    }
    print(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
