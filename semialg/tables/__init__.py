"""Patterns and partial tables, with their graphs, lattices, zeros and symmetries."""
