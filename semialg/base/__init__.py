"""Errors, limits, rationals, shapes, and the care that long work and files need."""
