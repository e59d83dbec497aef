"""Fits and tests from counts: the one part in which floating point gives the answer."""
