"""Write a run's files into a folder, all or nothing, and never over a file that Surto did not write."""

import json
import re
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from surto._support.errors import SurtoError
from surto._support.i18n import _

RESULTS = "results.json"  # its `files` lists what the run wrote
_OURS = re.compile(
    r"report\.html|results\.json|tables\.xlsx|(figures|tables)/[\w-]+\.(svg|png|csv)|fits/[\w-]+\.fit\.json"
)


def check_folder(
    folder: Path, names: Iterable[str] = ("report.html", RESULTS), inputs: Iterable[Path] = ()
) -> set[str]:
    """Refuse a folder where `names` would replace a user's files. Returns an earlier run's files."""
    try:
        if folder.exists() and not folder.is_dir():
            raise SurtoError(_("{path} is a file. Name a folder for the results.").format(path=folder))
        read = {path.resolve() for path in inputs}
        earlier = {name for name in _earlier_files(folder) if (folder / name).resolve() not in read}
        for name in names:
            if (folder / name).exists() and name not in earlier:
                message = _(
                    "{path} is an input, or was not written by Surto, and was left as it is. "
                    "Name another folder for the results."
                )
                raise SurtoError(message.format(path=folder / name))
    except OSError as error:
        raise _cannot_write(folder, error) from None
    return earlier


def _earlier_files(folder: Path) -> list[str]:
    try:
        results = json.loads((folder / RESULTS).read_bytes())
        return [name for name in results["files"] if "surto_version" in results and _OURS.fullmatch(name)]
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return []


def write_folder(folder: Path, files: Mapping[str, bytes], inputs: Iterable[Path]) -> None:
    earlier = check_folder(folder, files, inputs)
    staging = None
    moves: list[tuple[Path, Path]] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".surto-", dir=folder))
        plan = [
            (folder / name, staging / f"old-{Path(name).name}")
            for name in sorted(earlier)
            if (folder / name).is_file()
        ]
        for name, content in files.items():
            new = staging / Path(name).name
            new.write_bytes(content)
            (folder / name).parent.mkdir(exist_ok=True)
            plan.append((new, folder / name))
        for source, target in plan:
            moves.append((source, target))
            source.replace(target)
    except BaseException as error:
        for source, target in reversed(moves):
            if not source.exists():
                target.replace(source)
        _discard(staging)
        if isinstance(error, OSError):
            raise _cannot_write(folder, error) from None
        raise
    _discard(staging)


def _discard(staging: Path | None) -> None:
    if staging:
        with suppress(OSError):
            shutil.rmtree(staging)


def _cannot_write(folder: Path, error: OSError) -> SurtoError:
    message = _(
        "The results cannot be written to {path}: {reason}. Earlier results are unchanged. "
        "Close any of them that is open in another program, free some space, or name another folder."
    )
    return SurtoError(message.format(path=folder, reason=error.strerror or error))
