"""Read partial tables and patterns, from literals, files and Python objects."""

from semialg.reading.sources import read_pattern, read_table

__all__ = ["read_pattern", "read_table"]
