"""Rank-one completion of probability tables, by square-root-free polynomials.

Start with `describe` for a pattern, with `check` and `completions` for probabilities, and with
`fit` for counts. Numbers such as "Theorem 2.12" refer to K. Kubjas and Z. Rosen, *Matrix completion
for the independence model*, arXiv:1407.3254, whose examples are in `semialg.examples`.

>>> import semialg as sa
>>> sa.describe("2x2:diag").contains(["1/4", "1/4"])
True
"""

import os
import re
import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec

from semialg.base.pickling import CLASS_BY_NAME, Portable

__version__ = "0.2.0"

# Each name is imported on first use, so that a small command starts at once. Editors and type
# checkers read the same names in __init__.pyi.
_PUBLIC = {
    "base.errors": "SemialgError InputError GaveUpError LimitError UndecidedError PartialWarning "
    "ReadingWarning SmallCountWarning",
    "base.limits": "limits",
    "formats.export": "export save",
    "algebra.polynomial": "Polynomial RationalFunction",
    "algebra.real_algebraic": "RealAlgebraic",
    "algebra.sign_conditions": "SignCondition",
    "tables.pattern": "Pattern",
    "tables.partial_table": "PartialTable read_table",
    "orbit": "orbit_polynomial OrbitPolynomial NormForm compare_root_sum",
    "models.families.model": "Model",
    "models.families.explicit": "LogLinear",
    "models.families.ranks": "Mixture",
    "models.shared.cells": "Cell",
    "models.shared.completion": "Completion",
    "models.matrix.block_sums": "entry_formulas block_sums contract",
    "results.description": "describe Description",
    "results.lifted": "LiftedDescription",
    "results.stratum": "Stratum",
    "results.strata": "strata Stratification",
    "results.ideal": "Ideal toric_ideal cycle_ideal elimination_ideal boundary_ideal",
    "results.matroid": "algebraic_matroid",
    "results.verdict": "check Verdict verify",
    "results.mass": "least_mass",
    "results.completions": "completions Completions",
    "statistics.result": "fit Fit",
    "plot": "plot_region plot_graph plot_completions plot_residuals",
    "atlas": "pattern_classes write_atlas",
    "loading": "load",
}
_MODULE_OF = {name: module for module, names in _PUBLIC.items() for name in names.split()}
__all__ = sorted([*_MODULE_OF, "restore"])


def __getattr__(name: str) -> object:
    if name == "examples":
        return import_module("semialg.examples")
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'semialg' has no attribute {name!r}")
    return getattr(import_module(f"semialg.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "examples", "__version__"]


def restore(name: str) -> object:
    """A blank object of a class of this package, for `pickle` to fill.

    This is the only name of semialg that a pickle holds. There is no need to call it.

    >>> import pickle, semialg as sa
    >>> pickle.loads(pickle.dumps(sa.Pattern("x./.x")))
    Pattern('2x2:diag')
    """
    if name not in CLASS_BY_NAME:
        import_module("semialg.loading")
    kind = CLASS_BY_NAME[name]
    return Exception.__new__(kind) if issubclass(kind, Exception) else object.__new__(kind)


class _OldPaths:
    """Hands the modules of earlier versions to `semialg.legacy`, which is imported only then."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        old = r"semialg\.(core|derive|ideals|low_rank|reading|solve|tensors|orbit\.symmetric)\b"
        is_old = re.match(old, name) or name == "semialg.models.tensor.partial"
        return import_module("semialg.legacy").find_spec(name) if is_old else None


def _bind_flint() -> None:
    """Sage puts an older FLINT in the global symbols, and python-flint crashes if it calls that."""
    flags = sys.getdlopenflags()
    sys.setdlopenflags(flags | os.RTLD_DEEPBIND)
    try:
        import_module("flint")
    finally:
        sys.setdlopenflags(flags)


Portable._restore = restore
sys.meta_path.insert(0, _OldPaths)
if hasattr(os, "RTLD_DEEPBIND") and ("sage" in sys.modules or find_spec("sage")):
    _bind_flint()
