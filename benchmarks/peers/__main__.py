"""Surto beside heyoka, diffrax, libRoadRunner and SciPy: `python3.12 benchmarks/peers [WORKLOAD...]`.

It installs them all in `.venv-peers`, and runs the comparison there on one core.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE.parents[1] / ".venv-peers"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PEERS = ["heyoka", "diffrax", "libroadrunner"]

if not (ENVIRONMENT / "installed").exists():
    if sys.version_info < (3, 12):
        sys.exit("heyoka has no wheels for this Python. Run this command with Python 3.12.")
    venv.create(ENVIRONMENT, with_pip=True, clear=True)
    subprocess.check_call(
        [PYTHON, "-m", "pip", "install", "-q", *PEERS, "-e", ".[sbml]"], cwd=HERE.parents[1]
    )
    (ENVIRONMENT / "installed").touch()
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
sys.exit(subprocess.call([PYTHON, HERE / "compare.py", *sys.argv[1:]]))
