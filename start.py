"""Set Surto up in `.venv` beside this file, if that is not done yet, then run it or its tests.

python start.py run measles-sao-paulo    any `surto` command
python start.py test                     the tests; further arguments go to pytest
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def set_up() -> None:
    wanted = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    installed = ENVIRONMENT / "installed-from"
    if PYTHON.exists() and installed.exists() and installed.read_bytes() == wanted:
        return
    print(
        f"Installing Surto into {ENVIRONMENT}. This is done once, and takes a minute or two.", file=sys.stderr
    )
    venv.create(ENVIRONMENT, with_pip=True)
    if subprocess.call(
        [PYTHON, "-m", "pip", "install", "--quiet", "--editable", ".[test]"], cwd=ROOT, stdout=sys.stderr
    ):
        sys.exit("The installation failed. Check the connection and pip's message above, then try again.")
    installed.write_bytes(wanted)


def main(arguments: list) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Surto needs Python 3.11 or later.")
    set_up()
    if arguments[:1] == ["test"]:
        return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT)
    return subprocess.call([PYTHON, "-m", "surto", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
