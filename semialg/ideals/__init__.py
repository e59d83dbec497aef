"""Ideals of a pattern."""

from semialg.ideals.ideal import Ideal, boundary_ideal, cycle_ideal, elimination_ideal
from semialg.ideals.matroid import algebraic_matroid

__all__ = ["Ideal", "algebraic_matroid", "boundary_ideal", "cycle_ideal", "elimination_ideal"]
