"""The values that users compute with: polynomials and real algebraic numbers."""
