"""The time and memory in which each input that is over a limit is refused."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from oversized import CASES

# A small process in between, as a child's peak memory starts from its parent's.
MEASURE = (
    "import os, subprocess as s, sys; print(os.wait4(s.Popen(sys.argv[1:], stdout=s.DEVNULL).pid, "
    "0)[2].ru_maxrss)"
)

for name, (write, line, _word) in CASES.items():
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, "input"))
        began = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-c", MEASURE, "timeout", "20", sys.executable, "-m", "surto", *line.split()],
            cwd=folder,
            capture_output=True,
            text=True,
        )
        print(
            f"{name:22}{time.perf_counter() - began:5.1f} s {int(done.stdout) / 1024:5.0f} MB  "
            f"{done.stderr[:100]!r}"
        )
