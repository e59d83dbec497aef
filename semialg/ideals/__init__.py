"""Ideals of a pattern."""

from semialg.ideals.ideal import Ideal, cycle_ideal, elimination_ideal

__all__ = ["Ideal", "cycle_ideal", "elimination_ideal"]
