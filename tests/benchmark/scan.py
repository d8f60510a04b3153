"""Time and memory of `cp2viz scan` on C2HDM tables with six digits. Memory needs Linux or macOS."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

MEASURING = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)
HEADER = "m11sq m22sq m12sqr m12sqi L1 L2 L3 L4 L5r L5i".replace(" ", "\t")


def rows():
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        table, output = Path(folder, "table.tsv"), Path(folder, "out.tsv")
        for count in (10**5, 10**6):
            points = rng.uniform(-1, 1, (count, 10)) * ([1e5] * 4 + [3] * 6)
            np.savetxt(table, points, "%.6g", "\t", header=HEADER, comments="")
            command = [
                sys.executable,
                "-c",
                MEASURING,
                sys.executable,
                "-m",
                "cp2viz",
                "scan",
                table,
                "-o",
                output,
            ]
            started = time.perf_counter()
            peak = int(subprocess.check_output(command)) / (1e6 if sys.platform == "darwin" else 1e3)
            measured = f"{time.perf_counter() - started:.0f} s, {peak:.0f} MB in the largest process"
            yield f"`scan`, {count:,} rows", "flat memory", measured
