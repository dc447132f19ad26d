"""Files on disk: writing one whole or not at all, and telling whether one has changed."""

import hashlib
import secrets
import shutil
from collections.abc import Collection
from pathlib import Path

from ._errors import InputError


def digests(paths: list[Path]) -> dict[Path, bytes]:
    return {path.resolve(): hashlib.sha256(path.read_bytes()).digest() for path in paths if path.is_file()}


def check(path: Path, inputs: Collection[Path]) -> None:
    """Refuses, before any work is done, a file that should not or cannot be written."""
    target = path.resolve()
    for is_wrong, fault in (
        (target.is_dir(), "this is a folder; name a file"),
        (not target.parent.is_dir(), "the folder does not exist; create it first"),
        (target in inputs, "this is an input of the job; choose another name for the output"),
    ):
        if is_wrong:
            raise InputError(fault, str(path))


def write(path: Path, content: bytes) -> None:
    """An earlier file is replaced only when the new one is complete."""
    target = path.resolve()
    staged = target.with_name(f".sweepkit-{secrets.token_hex(8)}")
    try:
        try:
            staged.write_bytes(content)
            if target.exists():
                shutil.copymode(target, staged)
            staged.replace(target)
        finally:
            staged.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"the file cannot be written: {error.strerror}", str(path)) from None
