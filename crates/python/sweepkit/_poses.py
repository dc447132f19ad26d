"""Poses as 4 by 4 matrices, and the keyframes that pass through them."""

from typing import Any

import numpy as np

from . import _occt
from ._errors import InputError
from ._tables import Attachment, Floats, csv, floats

#: How far a matrix may be from a rotation. It covers entries that are rounded to four decimals.
RIGID = 3e-4


def matrices(poses: Any, what: str = "the poses") -> Floats:
    """An (n, 4, 4) array from matrices, positions, or the locations and vectors of build123d and CadQuery."""
    array = floats([_numbers(pose) for pose in poses] if isinstance(poses, list | tuple) else poses, what)
    if array.shape[1:] == (3,):
        positions, array = array, np.tile(np.eye(4), (len(array), 1, 1))
        array[:, :3, 3] = positions
    if array.shape[1:] != (4, 4):
        raise InputError(f"{what} must be positions (n, 3) or matrices (n, 4, 4), not of the shape {array.shape}")
    turns = array[:, :3, :3]
    for is_wrong, fault in (
        (
            np.abs(array[:, 3] - [0, 0, 0, 1]).max(axis=1) > RIGID,
            "a last row that is not 0, 0, 0, 1; is it transposed?",
        ),
        (np.abs(turns @ turns.swapaxes(1, 2) - np.eye(3)).max(axis=(1, 2)) > RIGID, "a scale or a shear"),
        (np.linalg.det(turns) < 0, "a mirror"),
    ):
        if is_wrong.any():
            raise InputError(f"{what} must be rigid, but matrix {is_wrong.argmax()} has {fault}")
    return array


def as_csv(poses: Floats, times: Any = None) -> Attachment:
    """The table that the step `keyframes` reads."""
    header, columns = ["x", "y", "z", "qw", "qx", "qy", "qz"], [poses[:, :3, 3], _quaternions(poses[:, :3, :3])]
    if times is not None:
        header.append("time")
        columns.append(floats(times, "the times"))
        if columns[-1].shape != (len(poses),):
            raise InputError(f"there are {len(poses)} poses, but the times have the shape {columns[-1].shape}")
    return csv("poses.csv", header, np.column_stack(columns))


def _numbers(pose: Any) -> Any:
    inner = _occt.wrapped(pose)
    if hasattr(inner, "Transformation"):
        matrix = inner.Transformation()
        return [*([matrix.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)), [0, 0, 0, 1]]
    return (inner.X(), inner.Y(), inner.Z()) if hasattr(inner, "XYZ") else pose


def _quaternions(turns: Floats) -> Floats:
    """Each row of 4 q qᵀ is a multiple of q. That with the largest entry on the diagonal is the most precise."""
    trace, transposed = np.trace(turns, axis1=1, axis2=2), turns.swapaxes(1, 2)
    products = np.empty((len(turns), 4, 4))
    products[:, 0, 0] = 1 + trace
    products[:, 0, 1:] = products[:, 1:, 0] = (turns - transposed)[:, [2, 0, 1], [1, 2, 0]]
    products[:, 1:, 1:] = turns + transposed + (1 - trace)[:, None, None] * np.eye(3)
    rows: Floats = products[np.arange(len(turns)), products.diagonal(axis1=1, axis2=2).argmax(axis=1)]
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    return rows
