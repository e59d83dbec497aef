"""Mathematics as it is written: formulas, systems of them, and documents."""
