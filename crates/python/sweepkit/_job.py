"""A job before it is done."""

from pathlib import Path
from typing import Any

from ._building import build
from ._errors import InputError
from ._loading import load
from ._result import Recipe, Result
from ._tables import JOB_FILE, PathLike, Progress, Table, files, is_path


class Job:
    """Anything that a job file can say. It can be pickled, and run any number of times.

    The arguments are the job file's top-level keys, and tables are dicts. Wherever the file has a solid or a motion,
    any of their Python forms may stand. Shapes and arrays are copied and functions are sampled at once; files that
    are named by a path are read when the job runs.

    >>> job = Job(stock="blank.step", solid=ball_cutter(8, 30), motion=translate("60 * t", 20, -3))
    >>> job.run().save("groove.step")

    Args:
        name: That of the product in STEP, and the title of the page.
        **tables: `solid`, `motion`, `body`, `stock`, `pattern`, `robot`, `program`, `design`, `obstacles`,
            `clearance`, `conservative`, `tolerance` and `mesh_tolerance`.
    """

    def __init__(self, *, name: str = "sweep", **tables: Any) -> None:
        self._recipe = Recipe(str(name), *build(tables))

    @classmethod
    def load(cls, path: PathLike) -> "Job":
        """The job of a TOML file, which is read when the job runs."""
        if not is_path(path):
            raise InputError(f"a job is a Job or the path of a job file, not of the type {type(path).__name__}")
        job = cls()
        job._recipe = Recipe(Path(path).stem, Path(path).absolute())
        return job

    def run(self, *, progress: Progress | None = None, threads: int | None = None, rough: bool = False) -> Result:
        """Does the job as far as its mesh. The GIL is released meanwhile, and Ctrl-C stops it.

        Args:
            progress: Is called on this thread with the name of each stage, and the share of it that is over or None.
                If it raises an exception, the job stops.
            threads: How many to work on. The default is one for each core.
            rough: Whether the mesh of a plain sweep need only lie within 0.03% of the solid's size. That saves time
                on large solids when only the exact solid or the page is wanted.

        Raises:
            InputError: If a file or a value is wrong, or past a limit.
            UnsolvedError: If the job is valid but could not be solved.
        """
        return Result(self._recipe, progress, threads, bool(rough))

    def check_obstacles(self, *, threads: int | None = None) -> list[Table]:
        """For each obstacle the first contact, or else the least distance. This sweeps nothing, so it is quick."""
        loaded = load(self._recipe.source, threads)
        with loaded.own_words():
            obstacles: list[Table] = loaded.report(loaded.native.check_obstacles())["obstacles"]
        return obstacles

    def write(self, folder: PathLike) -> Path:
        """Writes the job for the command into a new or empty folder, and gives the path of its job file."""
        if isinstance(self._recipe.source, Path):
            raise InputError("this job is a file already", str(self._recipe.source))
        Path(folder).mkdir(parents=True, exist_ok=True)
        if any(Path(folder).iterdir()):
            raise InputError("the folder is not empty", str(folder))
        for name, content in files(self._recipe.source).items():
            Path(folder, name).write_bytes(content)
        return Path(folder, JOB_FILE)

    def __repr__(self) -> str:
        source = self._recipe.source
        return f"<sweepkit.Job {self._recipe.name!r}: {source if isinstance(source, Path) else ', '.join(source)}>"
