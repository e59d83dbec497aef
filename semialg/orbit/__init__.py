"""The Galois-orbit polynomial p_{d,n} of Proposition 5.2."""

from semialg.orbit.polynomial import OrbitPolynomial, orbit_polynomial
from semialg.orbit.values import compare_root_sum

__all__ = ["OrbitPolynomial", "compare_root_sum", "orbit_polynomial"]
