"""Patterns, partial tables, exact numbers, and the forms in which results are written."""
