"""R0, equilibria and stability. SymPy is used here alone, and imported only when a formula is sought.

`analyze`, `Analysis`, `Equilibrium` and `Diagram` are public. The other names are for the layers above.
"""

from surto.analysis._analyze import analyze
from surto.analysis._diagram import Diagram
from surto.analysis._equilibrium import Equilibrium
from surto.analysis._figures import draw_effective_r, draw_elasticities, draw_matrix
from surto.analysis._infection import infection_in
from surto.analysis._result import Analysis
from surto.analysis._sensitivity import OutOfReach

__all__ = [
    "Analysis",
    "Diagram",
    "Equilibrium",
    "OutOfReach",
    "analyze",
    "draw_effective_r",
    "draw_elasticities",
    "draw_matrix",
    "infection_in",
]
