"""From anything that is a solid to its table."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _occt
from ._errors import InputError
from ._tables import Attachment, Table, floats, is_path, located, plain

#: A path, a built-in or its table, a build123d or CadQuery shape, a trimesh mesh, a result, or `(vertices, triangles)`.
SolidLike: TypeAlias = Any


def solid(
    source: SolidLike,
    *,
    name: str | None = None,
    index: int | None = None,
    unit: Literal["mm", "cm", "m", "in"] | None = None,
) -> Table:
    """The table of a solid. It is needed only to give one of the options.

    Args:
        source: The path of a STEP or mesh file, a built-in, a build123d or CadQuery shape, a trimesh mesh, a `Result`
            (as its mesh), or a pair of arrays `(vertices, triangles)`.
        name: Chooses one solid of a STEP file by its name.
        index: Chooses it by its place, from 0.
        unit: That of arrays, or of an STL, OBJ or PLY file. The default is millimetres.
    """
    return {**_table(source), **plain({"name": name, "index": index, "unit": unit})}


def placed(source: SolidLike, *steps: Table) -> Table:
    """A solid that is put where it starts by constant `rotate` and `translate` steps, which apply in order."""
    table = _table(source)
    return {**table, "place": [*table.get("place", []), *plain(steps)]}


def tool(source: SolidLike, *, holder: tuple[float, float] | None = None, compensation: float | None = None) -> Table:
    """A tool of a program: a solid of revolution about z, with its tip at the origin.

    Args:
        source: The solid.
        holder: The diameter and the length of a cylinder on top of it, which must not meet the stock.
        compensation: What G41 and G42 offset by, if not its radius.
    """
    if holder is not None and np.shape(holder) != (2,):
        raise InputError("`holder` is a pair (diameter, length)")
    cylinder = None if holder is None else {"diameter": holder[0], "length": holder[1]}
    return {**_table(source), **plain({"holder": cylinder, "compensation": compensation})}


def _table(source: SolidLike) -> Table:
    if is_path(source):
        return {"file": located(source)}
    if isinstance(source, Mapping):
        table: Table = plain({**source, "file": located(source.get("file"))})
        return table
    if (shape := _occt.shape_of(source)) is not None:
        return {"file": Attachment("shape.step", _occt.solids_as_step(shape))}
    # The `triangles` of a trimesh mesh are coordinates, so its `faces` come first.
    for triangles in ("faces", "triangles"):
        if hasattr(source, "vertices") and hasattr(source, triangles):
            return {"file": _ply(source.vertices, getattr(source, triangles))}
    if isinstance(source, tuple | list) and len(source) == 2:
        return {"file": _ply(*source)}
    raise InputError(
        "a solid is a path, a built-in, a build123d or CadQuery shape, a trimesh mesh or a pair (vertices, triangles), "
        f"not of the type {type(source).__name__}"
    )


def _ply(vertices: Any, triangles: Any) -> Attachment:
    """Binary PLY keeps double precision."""
    points, corners = floats(vertices, "the vertices"), floats(triangles, "the triangles")
    for what, array in (("vertices", points), ("triangles", corners)):
        if array.shape[1:] != (3,):
            raise InputError(f"the {what} must have the shape (n, 3), not {array.shape}")
    wrong = np.argwhere((corners < 0) | (corners >= len(points)) | (corners % 1 != 0))
    if len(wrong):
        row, column = wrong[0]
        raise InputError(f"triangle {row} uses vertex {corners[row, column]:g}, but they are 0 to {len(points) - 1}")
    faces = np.empty(len(corners), dtype=[("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, corners
    header = (
        f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
        "property double x\nproperty double y\nproperty double z\n"
        f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n"
    )
    return Attachment("mesh.ply", header.encode() + points.tobytes() + faces.tobytes())
