"""Matrices of rank at most R, and mixtures of R independence models (section 4.3)."""
