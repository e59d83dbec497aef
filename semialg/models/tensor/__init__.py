"""Rank-one tensors of any shape and pattern, past the cases of section 4.1."""
