"""One call for each kind of job."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from . import _solids
from ._job import Job
from ._result import Result
from ._solids import SolidLike
from ._steps import MotionLike
from ._tables import PathLike, Progress, Table

if TYPE_CHECKING:
    from typing_extensions import Unpack


class RunOptions(TypedDict, total=False):
    """The arguments of `Job.run`."""

    progress: Progress | None
    threads: int | None
    rough: bool


class JobOptions(RunOptions, total=False):
    """Those, and what any job takes."""

    name: str
    tolerance: float
    mesh_tolerance: float


class SweepOptions(JobOptions, total=False):
    """Those, and what any job but a program takes."""

    clearance: float
    conservative: bool
    pattern: Mapping[str, Any]
    obstacles: Mapping[str, SolidLike]


def run(job: Job | PathLike, **options: Unpack[RunOptions]) -> Result:
    """Does a `Job`, or the job of a TOML file. The options are those of `Job.run`."""
    return (job if isinstance(job, Job) else Job.load(job)).run(**options)


def sweep(solid: SolidLike, motion: MotionLike, **options: Unpack[SweepOptions]) -> Result:
    """All the space that a solid passes through.

    Args:
        solid: A path, a built-in, a build123d or CadQuery shape, a trimesh mesh, or `(vertices, triangles)`.
        motion: A step or a list of steps, which all run at once; each moves what those before it have placed. A step
            is `translate`, `rotate`, `follow`, `keyframes` or `inverse`, an (n, 4, 4) array of poses, a wire, or a
            function from t in [0, 1] to a position, a 4 by 4 matrix or a location.
        **options: `tolerance` (of the exact solid; 0.001 mm), `mesh_tolerance` (0.01 mm), `clearance`, `conservative`,
            `pattern`, `obstacles` and `name`, and the arguments of `Job.run`.
    """
    return _done(options, solid=solid, motion=motion)


def cut(stock: SolidLike, tool: SolidLike, motion: MotionLike, **options: Unpack[SweepOptions]) -> Result:
    """What a moving tool leaves of a stock. The solids, the motion and the options are as for `sweep`."""
    # A job with no stock would be the plain sweep.
    return _done(options, stock=_solids.solid(stock), solid=tool, motion=motion)


def program(
    code: PathLike | bytes,
    tools: Mapping[int, SolidLike],
    stock: SolidLike = None,
    design: SolidLike = None,
    *,
    machine: Mapping[str, Any] | None = None,
    offsets: Mapping[str, Iterable[float]] | None = None,
    block_delete: bool | None = None,
    after_line: int | None = None,
    after_tool: int | None = None,
    **options: Unpack[JobOptions],
) -> Result:
    """What an NC program leaves of a stock. The report has its `crashes`, and with a design its `gouge` and `excess`.

    Args:
        code: The program's path, or its text: bytes, or a string with a line break in it.
        tools: By number, solids of revolution about z with their tip at the origin. `tool` adds a holder.
        stock: By default, a box round the cutting moves.
        design: The part that the program should make.
        machine: Its rotary axes, as in `{"table": ["A", "C"]}`.
        offsets: The origins of work offsets, as in `{"G55": (100, 0, 0)}`.
        block_delete: Whether lines that begin with `/` are skipped.
        after_line: Stops after the last move of this line.
        after_tool: Stops after the last move of this tool.
        **options: `tolerance`, `mesh_tolerance` and `name`, and the arguments of `Job.run`.
    """
    table = {"file": code, "tools": tools, "machine": machine, "offsets": offsets, "block_delete": block_delete}
    stops = {"after_line": after_line, "after_tool": after_tool}
    return _done(options, program={**table, **stops}, stock=stock, design=design)


def robot(
    urdf: PathLike,
    joints: PathLike | Mapping[str, Any],
    *,
    payload: Mapping[str, SolidLike] | None = None,
    geometry: Literal["collision", "visual"] | None = None,
    packages: Mapping[str, PathLike] | None = None,
    place: Iterable[Table] | None = None,
    **options: Unpack[SweepOptions],
) -> Result:
    """All the space that a robot's links and payloads pass through, in millimetres.

    Args:
        urdf: The robot's file.
        joints: A CSV file, or columns by name: `time` and the joints, in radians and metres.
        payload: By link, a solid that is fixed to it, in millimetres in that link's frame.
        geometry: Which shapes of the links are swept. The default is `"collision"`.
        packages: By name, the folder of each `package://`.
        place: Constant steps that put the base where it stands.
        **options: As for `sweep`. The default `mesh_tolerance` is 0.2 mm.
    """
    carried = (
        [{"link": link, "solid": solid} for link, solid in payload.items()] if isinstance(payload, Mapping) else payload
    )
    table = {"file": urdf, "joints": joints, "geometry": geometry, "packages": packages, "place": place}
    return _done(options, robot={**table, "payload": carried})


def _done(options: Mapping[str, Any], **tables: Any) -> Result:
    running = {key: value for key, value in options.items() if key in RunOptions.__annotations__}
    return Job(**tables, **{key: value for key, value in options.items() if key not in running}).run(**running)
