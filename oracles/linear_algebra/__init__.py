"""The galois oracle does dense linear algebra over GF(p) at each grade.

It judges any subset of a claim's parts. Each matrix must be homogeneous and compose to zero where it should. At each
grade, a presentation's rows and columns must count β₀ and β₁, and its cokernel must have the module's dimension and β₂.
Cycles, syzygies, kernels, generators and Gröbner bases must span what they claim to, with nothing redundant.

- `koszul.py` gives the Betti numbers along the `lines.py` that `plan.py` can afford: all, or a seeded sample.
- Cycles induce an isomorphism. Without them `isomorphism.py` looks for one, if all lines were visited and the
  dimensions at the generators' grades add up to at most 1,500, or 300 for p > 2³¹. Otherwise `ranks.py` compares ranks
  between grades. That is evidence for a module of more than 30 generators, and a smaller one is skipped.
- `construction.py` then lists the simplices afresh from the user's data, and judges the claim against the actual
  subcomplexes. It never samples grades, gets 2 s of planned work, and is ended by the clock after 5 s.

galois's own `row_reduce` takes a millisecond on a tiny matrix, and a claim needs dozens. So a loop of ours proposes
each decomposition A = LU, and galois confirms the product: exactly up to 50,000 multiplications, and beyond that on
seeded random vectors, which a wrong one passes with a chance of at most 2⁻³⁰.
"""

from .koszul import koszul_betti
from .oracle import GaloisOracle

__all__ = ["GaloisOracle", "koszul_betti"]
