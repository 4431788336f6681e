"""Each module here that has an `ANALYSIS` is a kind of analysis in study files, and a command.

Such a module imports NumPy and the layers below only inside its functions.
"""

import pkgutil
from importlib import import_module

from surto.study._analysis import Analysis

_MODULES = [import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
ANALYSES: dict[str, Analysis] = {
    module.ANALYSIS.name: module.ANALYSIS for module in _MODULES if hasattr(module, "ANALYSIS")
}
