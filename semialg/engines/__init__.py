"""The doors to other systems: PARI, Singular, z3, and worker processes."""
