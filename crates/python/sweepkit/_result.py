"""A job that has been done."""

import html
import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _occt, _saving
from ._errors import InputError
from ._loading import Loaded, load
from ._tables import Floats, PathLike, Progress, Table, floats

if TYPE_CHECKING:
    import build123d
    import cadquery
    import trimesh

#: What may have made a triangle, in the native module's order.
KINDS = ("stock", "move", "face", "edge", "vertex")
FIELDS = ("body", "index", "line", "tool")


@dataclass(frozen=True)
class Recipe:
    """All that it takes to do a job."""

    name: str
    source: Table | Path
    #: The `tolerance` as it was asked for, if the source has only what sampling left of it.
    tolerance: float | None = None


class Result:
    """A watertight mesh that has passed its check, from which the exact solid is found when it is asked for.

    It can be pickled. The arrays and the report travel with it, and so do the STEP text and the page once they have
    been made. For anything else, an unpickled result does its job once more.

    Attributes:
        bodies: The name of each solid that was swept: `"body 0"` and so on, or a robot's link.
    """

    def __init__(self, recipe: Recipe, progress: Progress | None, threads: int | None, rough: bool) -> None:
        self._recipe, self._threads, self._rough = recipe, threads, rough
        self._inputs: dict[Path, bytes] | None = None
        self._live: tuple[Loaded, _native.DoneJob] | None = None
        self._step: str | None = None
        self._exact_report: Table | None = None
        self._html: str | None = None
        loaded, done = self._kernel(progress)
        self._mesh_tolerance = loaded.native.mesh_tolerance()
        self.bodies: list[str] = done.bodies()

    @cached_property
    def report(self) -> Table:
        """The command's report: the mesh's `volume` and `area`, `gouge`, `crashes`, `obstacles`, `notes` and more."""
        loaded, done = self._kernel()
        return self._parsed(loaded, done.report())

    @property
    def vertices(self) -> Floats:
        """The mesh's points, of the shape (n, 3). Like all arrays of a result, it is read-only."""
        return np.frombuffer(self._mesh[0], "<f8").reshape(-1, 3)

    @property
    def triangles(self) -> NDArray[np.int32]:
        """Indices of vertices, anticlockwise from outside, of the shape (m, 3)."""
        return np.frombuffer(self._mesh[1], "<i4").reshape(-1, 3)

    @property
    def colors(self) -> NDArray[np.uint8]:
        """Each triangle's colour by what made it, as sRGB of the shape (m, 3)."""
        return _frozen(np.frombuffer(self._mesh[3], np.uint8).reshape(-1, 3)[np.frombuffer(self._mesh[2], "<u4")])

    @cached_property
    def sources(self) -> NDArray[np.void]:
        """What made each triangle, as a structured array. A field that does not apply is -1.

        `kind` is `"face"`, `"edge"` or `"vertex"` for a body, with its place in `bodies` as `body` and the entity's
        `index`; `"move"` for a program, with its `line` and `tool`; or `"stock"`.
        """
        rows = np.frombuffer(self._provenance[0], "<i4").reshape(-1, 1 + len(FIELDS))
        sources = np.empty(len(rows), dtype=[("kind", "U6"), *((field, "i4") for field in FIELDS)])
        sources["kind"] = np.array(KINDS)[rows[:, 0]]
        for field, column in zip(FIELDS, rows[:, 1:].T, strict=True):
            sources[field] = column
        return _frozen(sources)

    @property
    def times(self) -> Floats:
        """When the body touches each triangle's middle, from 0 to 1. It is NaN for the stock and for a program."""
        return np.frombuffer(self._provenance[1], "<f8")

    def signed_distance(self, points: ArrayLike) -> Floats:
        """For points of the shape (..., 3), distances that are negative inside the result and positive outside.

        They are found from the input, not from the mesh. Their size is the distance to the boundary outside a sweep,
        and at most that elsewhere.
        """
        array = floats(points, "the points")
        if array.shape[-1:] != (3,):
            raise InputError(f"the points must have the shape (n, 3), not {array.shape}")
        distances = self._kernel()[1].signed_distances(array.tobytes())
        return np.frombuffer(distances, "<f8").reshape(array.shape[:-1]).copy()

    def contains(self, points: ArrayLike) -> NDArray[np.bool_]:
        """For points of the shape (..., 3), whether each lies inside the result."""
        return self.signed_distance(points) < 0

    def to_step(self, *, progress: Progress | None = None) -> str:
        """Finds the exact solid, and gives the text of its STEP file.

        Raises:
            InputError: If the job can have no exact solid, as when a body is a mesh.
            UnsolvedError: If the exact faces cannot be found. The mesh is still good.
        """
        return self._step or self._lift(False, progress)

    def exact_report(self, *, progress: Progress | None = None) -> Table:
        """The report with the measures of the exact solid, and its numbers of `faces`, `edges` and `vertices`."""
        if self._exact_report is None:
            self._lift(True, progress)
        assert self._exact_report is not None
        return self._exact_report

    def to_html(self) -> str:
        """The page that shows the result and what moves. It works offline."""
        self._html = self._html or self._kernel()[1].html(self._recipe.name)
        return self._html

    def to_build123d(self) -> "build123d.Solid | build123d.Part":
        """The exact solid as a `Solid` of build123d, or as a `Part` if it is in several pieces."""
        import build123d

        with _occt.step_file(self.to_step()) as path:
            solids = [build123d.Solid(solid.wrapped) for solid in build123d.import_step(path).solids()]
        return solids[0] if len(solids) == 1 else build123d.Part(solids)

    def to_cadquery(self) -> "cadquery.Workplane":
        """The exact solid on a `Workplane` of CadQuery."""
        import cadquery

        with _occt.step_file(self.to_step()) as path:
            return cadquery.importers.importStep(path)

    def to_trimesh(self) -> "trimesh.Trimesh":
        """The mesh with its colours, and with its triangles in the same order."""
        import trimesh

        return trimesh.Trimesh(self.vertices.copy(), self.triangles, face_colors=self.colors, process=False)

    def save(self, path: PathLike, *, progress: Progress | None = None) -> None:
        """Writes a file in the format of its extension: .step, .stp, .stl, .obj, .glb, .3mf or .html."""
        path = Path(path)
        _saving.check(path, self._inputs or {})
        if path.suffix.lower() in (".step", ".stp"):
            content = self.to_step(progress=progress).encode()
        elif path.suffix.lower() in (".html", ".htm"):
            content = self.to_html().encode()
        else:
            content = _native.mesh_file(self._mesh, self._mesh_tolerance or math.inf, path)
        _saving.write(path, content)

    def _repr_html_(self) -> str:
        page = html.escape(self.to_html())
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:560px;border:0" srcdoc="{page}"></iframe>'

    def __repr__(self) -> str:
        volume = self.report["volume"]
        return f"<sweepkit.Result {self._recipe.name!r}: {len(self.triangles)} triangles, volume {volume:.6g} mm³>"

    def __getstate__(self) -> Table:
        travelling = {name: getattr(self, name) for name in ("report", "_mesh", "_provenance")}
        return {name: value for name, value in vars(self).items() if name != "sources"} | travelling | {"_live": None}

    @cached_property
    def _mesh(self) -> tuple[bytes, bytes, bytes, bytes]:
        return self._kernel()[1].mesh()

    @cached_property
    def _provenance(self) -> tuple[bytes, bytes]:
        return self._kernel()[1].provenance()

    def _kernel(self, progress: Progress | None = None) -> tuple[Loaded, _native.DoneJob]:
        """The job and its outcome in the kernel, which are made if they are not there."""
        if self._live is None:
            loaded = load(self._recipe.source, self._threads)
            inputs = _saving.digests(loaded.inputs())
            for path, digest in (self._inputs or {}).items():
                if inputs.get(path) != digest:
                    raise InputError("the file has changed since this result was made; run the job again", str(path))
            with loaded.own_words():
                self._inputs, self._live = inputs, (loaded, loaded.native.run(self._rough, progress))
        return self._live

    def _lift(self, measured: bool, progress: Progress | None) -> str:
        loaded, done = self._kernel(progress)
        with loaded.own_words():
            loaded.native.check_step()
            if done.is_cancelled():
                done = loaded.native.run(self._rough, progress)
                self._live = loaded, done
            self._step, report = done.step(self._recipe.name, measured, progress)
        if report is not None:
            self._exact_report = self._parsed(loaded, report)
        return self._step

    def _parsed(self, loaded: Loaded, text: str) -> Table:
        report = loaded.report(text)
        return report | {"tolerance": self._recipe.tolerance or report["tolerance"]}


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
