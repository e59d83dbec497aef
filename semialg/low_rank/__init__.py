"""Completion of matrices to rank at most R (Example 4.3)."""
