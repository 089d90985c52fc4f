"""The galois oracle: dense linear algebra over GF(p) at each grade."""

from .koszul import koszul_betti
from .oracle import GaloisOracle

__all__ = ["GaloisOracle", "koszul_betti"]
