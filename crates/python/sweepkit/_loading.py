"""Hands a job's tables to the kernel, through a temporary folder of which no message speaks."""

import contextlib
import json
import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import _native
from ._errors import InputError
from ._tables import JOB_FILE, Table, files

#: The most characters of a table that an error quotes.
QUOTED = 120
#: Advice that holds only for a file that somebody wrote.
PATH_HINT = "\nhint: paths are relative to the job file's folder"


@dataclass(frozen=True)
class Loaded:
    """A job in the kernel's memory."""

    native: _native.LoadedJob
    #: How the paths of its temporary files began, if it had any.
    prefix: str = ""

    def inputs(self) -> list[Path]:
        """The caller's files that it read."""
        return [path for path in self.native.inputs() if not (self.prefix and str(path).startswith(self.prefix))]

    def report(self, text: str) -> Table:
        """A report from its JSON."""
        report: Table = json.loads(text)
        report["notes"] = [note.replace(self.prefix, "") for note in report["notes"]]
        return report

    @contextlib.contextmanager
    def own_words(self) -> Iterator[None]:
        """Keeps the temporary folder out of the errors of later work."""
        try:
            yield
        except InputError as error:
            raise reworded(error, self.prefix) from None


def load(job: Table | Path, threads: int | None = None) -> Loaded:
    """Reads a job file, or the one that some plain tables stand for."""
    if threads is not None and (not isinstance(threads, int) or threads < 1):
        raise InputError(f"`threads` must be a whole number from 1, not {threads!r}")
    if isinstance(job, Path):
        return Loaded(_native.LoadedJob(job, threads or 0))
    contents = files(job)
    with tempfile.TemporaryDirectory(prefix="sweepkit-") as folder:
        for name, content in contents.items():
            Path(folder, name).write_bytes(content)
        try:
            return Loaded(_native.LoadedJob(Path(folder, JOB_FILE), threads or 0), folder + os.sep)
        except InputError as error:
            raise reworded(error, folder + os.sep, contents[JOB_FILE].decode()) from None


def reworded(error: InputError, prefix: str, text: str = "") -> InputError:
    """The same fault, with the table at fault in place of a line of a file that the caller never saw."""
    if not prefix:
        return error
    message = error.message.replace(prefix, "").replace(PATH_HINT, "")
    file = error.file and error.file.removeprefix(prefix)
    if error.file != prefix + JOB_FILE:
        return InputError(message, file, error.line)
    if text and error.line and "\n  | " not in message:
        line = text.split("\n")[error.line - 1].strip()
        message += f"\n  | {line[:QUOTED]}{'…' * (len(line) > QUOTED)}"
    return InputError(message)
