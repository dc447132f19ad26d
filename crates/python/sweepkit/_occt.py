"""Shapes of build123d and CadQuery, which cross as STEP. Both wrap those of OCP, which is imported only when needed."""

import contextlib
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ._errors import InputError

#: Open CASCADE's translators share their settings and their printers.
_TRANSLATING = threading.Lock()


def wrapped(value: Any) -> Any:
    """The object of OCP that `value` is or wraps, or None."""
    try:
        inner = getattr(value, "wrapped", value)
    except (AssertionError, ValueError):
        raise InputError(f"the {type(value).__name__} is empty") from None
    return inner if type(inner).__module__.startswith("OCP.") else None


def shape_of(value: Any) -> Any:
    """The shape of OCP that a shape, a list of shapes, a builder, a workplane or an assembly holds, or None."""
    if hasattr(value, "toCompound"):
        return shape_of(value.toCompound())
    if hasattr(value, "vals"):
        return shape_of(value.vals())
    if type(value).__name__ in ("BuildPart", "BuildLine"):
        return shape_of(value.part if hasattr(value, "part") else value.line)
    if isinstance(value, list | tuple):
        if not value or (first := shape_of(value[0])) is None:
            return None
        shapes = [first, *map(shape_of, value[1:])]
        return None if any(shape is None for shape in shapes) else _compound(shapes)
    inner = wrapped(value)
    return inner if hasattr(inner, "ShapeType") else None


def solids_as_step(shape: Any) -> bytes:
    """The solids of a shape, where they stand."""
    from OCP.TopAbs import TopAbs_SOLID

    solids = list(_parts(shape, TopAbs_SOLID))
    if not solids:
        raise InputError("the shape has no solid; a face, a shell or a wire sweeps no volume")
    return _step(solids[0] if len(solids) == 1 else _compound(solids))


def path_as_step(shape: Any) -> bytes:
    """The edges of a wire as free curves, in its order and direction."""
    from OCP.BRep import BRep_Tool
    from OCP.BRepAdaptor import BRepAdaptor_Curve
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
    from OCP.Geom import Geom_TrimmedCurve
    from OCP.TopAbs import TopAbs_FACE, TopAbs_REVERSED

    if any(True for _ in _parts(shape, TopAbs_FACE)):
        raise InputError("a path is a wire or edges, but this shape has faces")
    edges = []
    for edge in _edges(shape):
        span = BRepAdaptor_Curve(edge)
        curve = Geom_TrimmedCurve(BRep_Tool.Curve_s(edge, 0.0, 0.0), span.FirstParameter(), span.LastParameter())
        edges.append(
            BRepBuilderAPI_MakeEdge(curve.Reversed() if edge.Orientation() == TopAbs_REVERSED else curve).Edge()
        )
    if not edges:
        raise InputError("the path has no edge")
    return _step(_compound(edges))


@contextlib.contextmanager
def step_file(text: str) -> Iterator[str]:
    """The path of a file with this text, for an importer to read."""
    with _TRANSLATING, tempfile.TemporaryDirectory(prefix="sweepkit-") as folder:
        path = Path(folder, "result.step")
        path.write_bytes(text.encode())
        yield str(path)


def _parts(shape: Any, kind: Any) -> Iterator[Any]:
    from OCP.TopExp import TopExp_Explorer

    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def _edges(shape: Any) -> Iterator[Any]:
    """A wire may store its edges in any order, so it is walked from end to end."""
    from OCP.BRepTools import BRepTools_WireExplorer
    from OCP.TopAbs import TopAbs_EDGE, TopAbs_WIRE
    from OCP.TopoDS import TopoDS, TopoDS_Iterator

    def cast(kind: str) -> Any:
        return (getattr(TopoDS, kind, None) or getattr(TopoDS, f"{kind}_s"))(shape)

    if shape.ShapeType() == TopAbs_EDGE:
        yield cast("Edge")
    elif shape.ShapeType() == TopAbs_WIRE:
        walk, left = BRepTools_WireExplorer(cast("Wire")), len(list(_parts(shape, TopAbs_EDGE)))
        while walk.More():
            yield walk.Current()
            walk.Next()
            left -= 1
        if left:
            raise InputError("the wire has a branch or a gap, so it is not one path")
    else:
        children = TopoDS_Iterator(shape)
        while children.More():
            yield from _edges(children.Value())
            children.Next()


def _compound(shapes: list[Any]) -> Any:
    from OCP.BRep import BRep_Builder
    from OCP.TopoDS import TopoDS_Compound

    compound, builder = TopoDS_Compound(), BRep_Builder()
    builder.MakeCompound(compound)
    for shape in shapes:
        builder.Add(compound, shape)
    return compound


def _step(shape: Any) -> bytes:
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

    with step_file("") as path, _quiet():
        writer = STEPControl_Writer()
        if writer.Transfer(shape, STEPControl_AsIs) != IFSelect_RetDone or writer.Write(path) != IFSelect_RetDone:
            raise InputError("Open CASCADE could not write the shape as STEP")
        return Path(path).read_bytes()


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """Keeps the writer from printing its statistics."""
    from OCP.Message import Message, Message_Gravity

    levels = [(printer, printer.GetTraceLevel()) for printer in Message.DefaultMessenger_s().Printers()]
    for printer, _ in levels:
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    try:
        yield
    finally:
        for printer, level in levels:
            printer.SetTraceLevel(level)
