"""From a pattern to polynomials: ideals, descriptions and strata."""
