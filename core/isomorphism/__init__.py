"""Finds an isomorphism between two modules, or why there is none. docs/isomorphism.md says what is trusted.

Homomorphisms are the solutions of a linear system, which `homomorphism.py` never writes down: it starts from the
identity and repairs the equations that fail. `search.py` then makes each block of generators of one grade invertible.
There is no isomorphism if all the matrices that a block can still take are singular. `invertible.py` shows that by a
subspace that they all shrink, if need be in a blow-up; by listing them; or over a large field by random trials.
"""
