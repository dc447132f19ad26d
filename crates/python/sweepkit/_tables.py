"""The tables of a job file as plain data, and the folder of files that they stand for."""

import json
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Table: TypeAlias = dict[str, Any]
PathLike: TypeAlias = str | os.PathLike[str]
Floats: TypeAlias = NDArray[np.float64]
Progress: TypeAlias = Callable[[str, float | None], object]

JOB_FILE = "job.toml"


@dataclass(frozen=True)
class Attachment:
    """The content of a file that a table names, where the caller gave an object and not a path."""

    name: str
    content: bytes = field(repr=False)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def located(file: Any) -> Any:
    """A path that means the same in any working folder. What is no path is left for the job's own check."""
    return str(Path(file).absolute()) if is_path(file) else file


def floats(values: Any, what: str) -> Floats:
    """An array of finite numbers."""
    try:
        array = np.asarray(values, dtype="<f8")
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be an array of numbers: {error}") from None
    if not np.isfinite(array).all():
        index = np.argwhere(~np.isfinite(array))[0].tolist()
        raise InputError(f"{what} must be finite, but the number at {index} is not")
    return array


def csv(name: str, header: Iterable[str], rows: Floats) -> Attachment:
    """A table with every digit of its numbers."""
    quoted = ('"' + title.replace('"', '""') + '"' for title in header)
    lines = [",".join(quoted), *(",".join(map(repr, row)) for row in rows.tolist())]
    return Attachment(name, "\n".join(lines).encode())


def plain(value: Any, key: str = "a value") -> Any:
    """A copy made of what TOML has. Keys whose value is None are left out."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist(), key)
    if isinstance(value, str | bool | Attachment):
        return value
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, Mapping):
        return {str(name): plain(item, f"`{name}`") for name, item in value.items() if item is not None}
    if isinstance(value, Iterable) and not isinstance(value, bytes | set | frozenset):
        return [plain(item, key) for item in value]
    hint = '; write a formula such as "9 * t", or give the function as a step of its own' if callable(value) else ""
    raise InputError(f"{key} cannot be of the type {type(value).__name__}{hint}")


def files(tables: Table) -> dict[str, bytes]:
    """The job file and its attachments, by name."""
    attached: dict[str, bytes] = {}

    def attach(attachment: Attachment) -> str:
        name, count = Path(attachment.name), 1
        while str(name) in attached:
            count += 1
            name = name.with_stem(f"{Path(attachment.name).stem}-{count}")
        attached[str(name)] = attachment.content
        return str(name)

    def written(value: Any) -> str:
        if isinstance(value, dict):
            return "{ " + ", ".join(map(pair, value.items())) + " }"
        if isinstance(value, list):
            # A table has a line of its own, so that an error can quote it.
            if any(isinstance(item, dict) for item in value):
                return "[\n" + "".join(f"    {written(item)},\n" for item in value) + "]"
            return "[" + ", ".join(map(written, value)) + "]"
        if isinstance(value, float):
            return repr(value)
        # A string of JSON is one of TOML, but for the delete character.
        text = json.dumps(attach(value) if isinstance(value, Attachment) else value, ensure_ascii=False)
        return text.replace("\x7f", "\\u007f")

    def pair(item: tuple[str, Any]) -> str:
        key, value = item
        return f"{key if key.isascii() and key.isidentifier() else written(key)} = {written(value)}"

    text = "".join(pair(item) + "\n" for item in tables.items())
    try:
        return {JOB_FILE: text.encode(), **attached}
    except UnicodeEncodeError:
        raise InputError("a name or a path of the job is not Unicode text; rename it") from None
