"""Rank-one tensors of any shape and pattern, past the cases of Section 4.1."""
