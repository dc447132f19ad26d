"""Times jobs as calls from Python and as runs of the command: `python calls.py PATH_OF_COMMAND [ROUNDS]`."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import sweepkit as sk

TOOTH = sk.extrude([(14.25, -0.99131), (22, -3.81207), (22, 3.81207), (14.25, 0.99131)], height=12)
V = sk.placed(sk.v_cutter(1.8, 60, 3), sk.rotate("y", 90), sk.translate(4.7, 0, 7))
JOBS: dict[str, dict[str, Any]] = {
    "capsule": {"solid": sk.capsule(6, 36), "motion": [sk.rotate("y", "90 * t"), sk.translate("100 * t")]},
    "thread": {
        "stock": sk.cylinder(6, 12),
        "solid": V,
        "motion": [sk.rotate("z", "-1800 * t"), sk.translate(z="-10 * t")],
    },
    "gear": {
        "stock": sk.cylinder(21, 10),
        "solid": TOOTH,
        "motion": [sk.translate(y="9 * pi * (t - 0.5)"), sk.inverse(sk.rotate("z", "90 * (t - 0.5)"))],
        "pattern": {"count": 12, "axis": (0, 0, 1)},
    },
}


def seconds(work: Callable[[], object]) -> tuple[float, float]:
    """The time on the clock, and that of the processor for this process and its children."""

    def now() -> tuple[float, float]:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.perf_counter(), time.process_time() + children.ru_utime + children.ru_stime

    start = now()
    work()
    end = now()
    return end[0] - start[0], end[1] - start[1]


def call(tables: dict[str, Any], output: Path) -> None:
    """Builds the job, does it and writes the file. For STEP alone the command makes a rough mesh too."""
    sk.Job(**tables).run(rough=output.suffix == ".step").save(output)


def main(command: str, rounds: str = "5") -> None:
    """Prints the least times of each job, with the two ways taking turns."""
    print(f"{os.cpu_count()} cores\n| Job | Command, clock / processor | Python | Ratio |\n|---|---|---|---|")
    for name, tables in JOBS.items():
        with tempfile.TemporaryDirectory() as folder:
            job = sk.Job(**tables).write(folder)
            for output in (Path(folder, f"{name}.stl"), Path(folder, f"{name}.step")):
                run = partial(subprocess.run, [command, "sweep", job, "-o", output], check=True, capture_output=True)
                trials = [(*seconds(run), *seconds(partial(call, tables, output))) for _ in range(int(rounds))]
                a, b, c, d = map(min, zip(*trials, strict=True))
                print(f"| {output.name} | {a:.3f} / {b:.3f} s | {c:.3f} / {d:.3f} s | {c / a:.2f} / {d / b:.2f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
