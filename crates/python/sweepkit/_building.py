"""From the arguments of a job to its plain tables."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ._errors import InputError
from ._sampling import count_functions, sampled
from ._solids import solid
from ._steps import steps
from ._tables import Attachment, Table, csv, floats, is_path, located, plain

#: The share of the finer tolerance that is spent on sampling functions of t. Joining may take nine tenths of the rest.
SAMPLING_SHARE = 0.1


def build(given: Mapping[str, Any]) -> tuple[Table, float | None]:
    """The tables, and the `tolerance` as it was asked for if sampling has taken a share of it."""
    tables = _converted(
        given,
        solid=solid,
        motion=steps,
        stock=solid,
        design=solid,
        body=lambda bodies: [_converted(body, solid=solid, motion=steps) for body in _list(bodies, "body")],
        obstacles=_named(solid),
        program=lambda table: _converted(table, file=_program, tools=_named(solid)),
        robot=lambda table: _converted(
            table, file=located, joints=_joints, packages=_named(located), payload=_payloads
        ),
    )
    bodies = [body for body in [tables, *tables.get("body", [])] if count_functions(body.get("motion", []))]
    if not bodies:
        return plain(tables), None
    tolerances = _tolerances(tables)
    distance = SAMPLING_SHARE * min(tolerances.values())
    for body in bodies:
        if "solid" not in body:
            raise InputError("a `motion` needs a `solid`")
        body["motion"] = sampled(body["solid"], body["motion"], distance)
    return plain(tables | {key: value - distance for key, value in tolerances.items()}), tolerances["tolerance"]


def _tolerances(tables: Table) -> dict[str, float]:
    """Those of a job with a function of t. The defaults are the job file's."""
    if tables.get("conservative"):
        raise InputError("a function of t is only sampled, so it cannot be `conservative`; give formulas or poses")
    defaults = {"tolerance": 1e-3, "mesh_tolerance": 0.2 if "robot" in tables else 1e-2}
    tolerances = {key: plain(tables.get(key, default), f"`{key}`") for key, default in defaults.items()}
    for key, value in tolerances.items():
        if not isinstance(value, int | float) or not 0 < value < math.inf:
            raise InputError(f"`{key}` must be a positive number, not {value!r}")
    return tolerances


def _converted(table: Any, /, **converters: Callable[[Any], Any]) -> Table:
    if not isinstance(table, Mapping):
        raise InputError(f"expected a dict with keys such as `{'`, `'.join(converters)}`, not {_kind(table)}")
    return {key: converters.get(key, lambda same: same)(value) for key, value in table.items() if value is not None}


def _named(convert: Callable[[Any], Any]) -> Callable[[Any], Table]:
    def each(table: Any) -> Table:
        if not isinstance(table, Mapping):
            raise InputError(f"obstacles, tools and packages are given as a dict by name or number, not {_kind(table)}")
        return {name: convert(value) for name, value in table.items()}

    return each


def _list(tables: Any, key: str) -> list[Any]:
    if not isinstance(tables, list | tuple):
        raise InputError(f"`{key}` is a list of dicts, not {_kind(tables)}")
    return list(tables)


def _kind(value: object) -> str:
    return f"an object of the type {type(value).__name__}"


def _payloads(payloads: Any) -> list[Table]:
    return [_converted(payload, solid=solid) for payload in _list(payloads, "payload")]


def _program(source: Any) -> Any:
    if isinstance(source, str) and "\n" in source:
        source = source.encode(errors="replace")
    return Attachment("program.nc", source) if isinstance(source, bytes) else located(source)


def _joints(source: Any) -> Any:
    if is_path(source) or isinstance(source, Attachment):
        return located(source)
    if not hasattr(source, "items"):
        raise InputError(f"`joints` is a path, or a dict of columns by the joints' names, not {_kind(source)}")
    columns = {str(name): floats(values, f"the column `{name}`") for name, values in source.items()}
    if len({column.shape for column in columns.values()}) != 1 or next(iter(columns.values())).ndim != 1:
        raise InputError("`joints` needs columns that each have one value for every time")
    return csv("joints.csv", columns, np.column_stack(list(columns.values())))
