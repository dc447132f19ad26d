"""The steps of a motion. Each gives the table that a job file has for it."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _occt, _poses
from ._errors import InputError
from ._tables import Attachment, Table, is_path, located, plain

#: A constant, or a formula in `t` such as `"90 * t"`.
Law: TypeAlias = float | str
Axis: TypeAlias = Literal["x", "y", "z"] | Iterable[float]
#: A step or a list of steps. Poses, a wire and a function of `t` are steps too.
MotionLike: TypeAlias = Any
#: A function stays one until the job knows its solid and its tolerances.
Step: TypeAlias = Table | Callable[[float], Any]

AXES = {"x": [1, 0, 0], "y": [0, 1, 0], "z": [0, 0, 1]}


def translate(x: Law = 0, y: Law = 0, z: Law = 0) -> Table:
    """A step along the world's axes. Each is a constant, or a formula such as `"8 * sin(2 * pi * t)"`."""
    return {"translate": plain([x, y, z], "`translate`")}


def rotate(axis: Axis, degrees: Law, center: Iterable[float] | None = None) -> Table:
    """A right-handed turn about `"x"`, `"y"`, `"z"` or a direction, through the origin or `center`."""
    direction = AXES.get(axis.lower(), axis) if isinstance(axis, str) else axis
    return {"rotate": plain({"axis": direction, "degrees": degrees, "center": center})}


def follow(
    path: Any = None,
    *,
    orientation: Literal["fixed", "along", "frenet"] | Mapping[str, Iterable[float]] | None = None,
    twist: Law | None = None,
    closed: bool | None = None,
    **keys: Any,
) -> Table:
    """A step that carries the solid's origin along a path, at constant speed.

    Args:
        path: A wire or edges of build123d or CadQuery, a STEP file with free curves, or the points of a polyline.
        orientation: How the solid turns: not at all (the default), `"along"` the tangent without rolling, with the
            `"frenet"` frame, or only about one axis, as with `{"locked": (0, 0, 1)}`.
        twist: Degrees about the solid's axis that lay along the path at the start.
        closed: Whether the path returns to its start.
        **keys: The job file's other keys: `fillet`; `spline`, `helix`, or `start` and `segments`; `name` or `index`.
    """
    if is_path(path):
        keys["file"] = path
    elif (shape := _occt.shape_of(path)) is not None:
        keys["file"] = Attachment("path.step", _occt.path_as_step(shape))
    elif path is not None:
        keys["polyline"] = path
    return _of_table({"follow": {**keys, "orientation": orientation, "twist": twist, "closed": closed}})


def keyframes(
    poses: Any,
    times: Iterable[float] | None = None,
    interpolation: Literal["straight", "smooth", "screw"] | None = None,
) -> Table:
    """A step through poses, which must be less than half a turn apart.

    Args:
        poses: An (n, 4, 4) array of matrices, an (n, 3) array of positions, a list of build123d or CadQuery locations,
            a list of the job file's pose tables, or the path of a CSV file.
        times: One for each matrix, position or location, in any unit. By default they are evenly spaced.
        interpolation: What happens between poses. The default is `"straight"`.
    """
    are_tables = isinstance(poses, list | tuple) and all(isinstance(pose, Mapping) for pose in poses)
    if not (is_path(poses) or are_tables):
        poses = _poses.as_csv(_poses.matrices(poses), plain(times, "`times`") if times is not None else None)
    elif times is not None:
        raise InputError("`times` goes only with arrays and locations; a file or a table has its own `time`")
    return _of_table({"keyframes": {"poses" if are_tables else "file": poses, "interpolation": interpolation}})


def inverse(*motion: MotionLike) -> Table:
    """Undoes a chain of steps. Given a cam's or a gear's motion, it makes the steps before it relative to that part."""
    return {"inverse": [step for part in motion for step in steps(part)]}


def steps(motion: MotionLike) -> list[Step]:
    """The steps of anything that is a motion."""
    if isinstance(motion, Mapping):
        return [_of_table(motion)]
    if _occt.shape_of(motion) is not None:
        return [follow(motion)]
    if callable(motion):
        return [motion]
    if isinstance(motion, list | tuple) and not (motion and all(map(_is_pose, motion))):
        return [step for part in motion for step in steps(part)]
    if isinstance(motion, np.ndarray | list | tuple):
        return [keyframes(motion)]
    raise InputError(
        "a motion is a step such as translate(...), a list of steps, an array of poses, a wire or a function of t, "
        f"not of the type {type(motion).__name__}"
    )


def _is_pose(value: Any) -> bool:
    if (inner := _occt.wrapped(value)) is not None:
        return not hasattr(inner, "ShapeType")
    try:
        return np.asarray(value, dtype=float).shape in ((3,), (4, 4))
    except (TypeError, ValueError):
        return False


def _of_table(step: Mapping[str, Any]) -> Table:
    def part(key: str, value: Any) -> Any:
        if key == "inverse":
            return steps(value)
        if isinstance(value, Mapping):
            value = {**value, "file": located(value.get("file"))}
        return plain(value, f"`{key}`")

    return {key: part(key, value) for key, value in step.items()}
