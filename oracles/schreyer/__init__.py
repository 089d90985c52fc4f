"""The sympy oracle: Buchberger's and Schreyer's algorithms over K[x, y]."""

from .kernels import SchreyerStatistics, ker_schr
from .oracle import SympyOracle
from .resolution import schreyer_betti

__all__ = ["SchreyerStatistics", "SympyOracle", "ker_schr", "schreyer_betti"]
