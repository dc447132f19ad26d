"""What the tests share."""

import math
from pathlib import Path

import numpy as np
import pytest
from numpy.typing import ArrayLike, NDArray

import sweepkit as sk

ROOT = Path(__file__).parents[3]
DATA = ROOT / "testdata"
EXAMPLES = Path(__file__).parents[1] / "examples"

SLIDE = sk.translate("20 * t")
SLOT = "G21 G90\nT1 M6\nG0 X-5 Y10 Z5\nG1 Z-2 F100\nG1 X45\nG0 Z5\n"
BLOCK = sk.box(start=(0, 0, -10), end=(40, 20, 0))


def tube(radius: float, length: float) -> float:
    """The volume that a ball sweeps along a gentle path."""
    return math.pi * radius**2 * (length + 4 * radius / 3)


def assert_volume(result: sk.Result, expected: float, mesh_tolerance: float = 0.01) -> None:
    assert result.report["volume"] == pytest.approx(expected, abs=mesh_tolerance * result.report["area"])


def pose(degrees: float = 0, position: ArrayLike = (0, 0, 0)) -> NDArray[np.float64]:
    """A turn about z, and then a move."""
    cos, sin, matrix = math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), np.eye(4)
    matrix[:2, :2], matrix[:3, 3] = [[cos, -sin], [sin, cos]], position
    return matrix
