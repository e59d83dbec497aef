"""Rank-one completion of probability tables, by square-root-free polynomials.

Numbers such as "Theorem 2.12" refer to K. Kubjas and Z. Rosen, *Matrix completion for the
independence model*, arXiv:1407.3254.

>>> import semialg as sa
>>> sa.describe("2x2:diag").contains(["1/4", "1/4"])
True
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Each name is imported on first use, so that a small command starts at once.
_PUBLIC = {
    "core.errors": [
        "SemialgError",
        "InputError",
        "GaveUpError",
        "LimitError",
        "UndecidedError",
        "PartialWarning",
    ],
    "core.limits": ["limits"],
    "core.pattern": ["Pattern"],
    "core.table": ["PartialTable"],
    "reading": ["read_table"],
    "orbit": ["orbit_polynomial", "OrbitPolynomial", "compare_root_sum"],
    "ideals": [
        "Ideal",
        "cycle_ideal",
        "elimination_ideal",
        "boundary_ideal",
        "algebraic_matroid",
    ],
    "derive.blocks": ["entry_formulas", "block_sums", "contract"],
    "derive.describe": ["describe"],
    "derive.description": ["Description"],
    "derive.strata": ["strata", "Stratification", "Stratum"],
    "solve.check": ["check"],
    "solve.verdict": ["Verdict", "verify"],
    "solve.complete": ["completions"],
    "formats.export": ["export", "save", "load"],
    "plot": ["plot_region", "plot_graph", "plot_completions"],
    "atlas": ["pattern_classes", "write_atlas"],
}
_MODULE_OF = {name: module for module, names in _PUBLIC.items() for name in names}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'semialg' has no attribute {name!r}")
    return getattr(import_module(f"semialg.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
