"""Matrices of rank one (sections 2 and 3)."""
