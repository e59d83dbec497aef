"""Data as people hold it: literals, files, lists, dictionaries, arrays and frames."""

from semialg.reading.data import read_pattern, read_table

__all__ = ["read_pattern", "read_table"]
