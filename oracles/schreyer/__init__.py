"""The sympy oracle runs Buchberger's and Schreyer's algorithms over K[x, y].

An entry c becomes c·xᵃyᵇ, where (a, b) is the difference between the ranks of its column's grade and its row's. sympy
supplies the fields and the monomials. Its module routines have no gradings or minimal generators, so the algorithms
are the oracle's own, and the tests compare them with sympy's.

1. Buchberger takes columns and S-pairs by rising total degree. In two variables, the chain criterion leaves only the
   pairs that are neighbours on a row's staircase of leading monomials.
2. Schreyer reads the syzygies off those reductions, and they give the kernel.
3. The presentation has a Gröbner basis of ker g as its generators. Its relations are that basis's syzygies, and the
   quotients of im f by it.
4. Minimising drops redundant relations and cancels constant entries. One more kernel ends the resolution.

The order is position over term, and the last row leads. Without cycles, `ranks.py` compares the ranks between grades,
for a sample of x values if all would cost too much. `budget.py` allows 120,000 operations on terms for each second of
the time limit. If they run out, the finding lists what was confirmed and what was not judged.
"""

from .kernels import SchreyerStatistics, ker_schr
from .oracle import SympyOracle
from .resolution import schreyer_betti

__all__ = ["SchreyerStatistics", "SympyOracle", "ker_schr", "schreyer_betti"]
