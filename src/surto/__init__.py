"""Surto: a workbench for compartmental epidemic models.

The names in `__all__` are the whole public interface. Each is imported on first use, so that the
command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from surto._support.errors import SurtoError, SurtoWarning
from surto._support.version import __version__

if TYPE_CHECKING:
    from surto.analysis import Analysis, Diagram, Equilibrium, analyze
    from surto.data import Cases, read_cases
    from surto.engine import Simulation, SimulationError, simulate
    from surto.inference import Fit, Ranking, Rt, Search, drive, estimate_rt, fit, rank, search
    from surto.library import copy_from_library, list_library
    from surto.model import Model, ModelError
    from surto.study._runner import StudyResult, run_study

__all__ = [
    "Analysis",
    "Cases",
    "Diagram",
    "Equilibrium",
    "Fit",
    "Model",
    "ModelError",
    "Ranking",
    "Rt",
    "Search",
    "Simulation",
    "SimulationError",
    "StudyResult",
    "SurtoError",
    "SurtoWarning",
    "__version__",
    "analyze",
    "copy_from_library",
    "drive",
    "estimate_rt",
    "fit",
    "list_library",
    "rank",
    "read_cases",
    "run_study",
    "search",
    "simulate",
]

_HOMES = {
    "analysis": ("Analysis", "Diagram", "Equilibrium", "analyze"),
    "engine": ("Simulation", "SimulationError", "simulate"),
    "inference": ("Fit", "Ranking", "Rt", "Search", "drive", "estimate_rt", "fit", "rank", "search"),
    "data": ("Cases", "read_cases"),
    "library": ("copy_from_library", "list_library"),
    "model": ("Model", "ModelError"),
    "study._runner": ("StudyResult", "run_study"),
}


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"surto.{home}"), name)
            return globals()[name]
    raise AttributeError(f"module 'surto' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
