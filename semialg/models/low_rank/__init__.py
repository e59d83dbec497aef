"""Matrices of rank at most R (Example 4.3)."""
