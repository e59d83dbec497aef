"""The module paths of version 0.1, for programs that import them and for pickles that embed them.

A name in an old module is the thing of that name today, unless it is listed here.
"""

import sys
from collections.abc import Callable
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from semialg import loading  # noqa: F401  It imports every module in which a name is looked up.
from semialg.algebra.polynomial import Polynomial
from semialg.algebra.real_algebraic import RealAlgebraic
from semialg.base.stored import Fields
from semialg.models.matrix.blocks import BlockStructure
from semialg.models.matrix.optima.optimum import optimum
from semialg.models.shared.completion import enclosed, filling
from semialg.models.shared.mass import Diagonal
from semialg.models.shared.model import Solutions
from semialg.models.tensor.partial import PartialResult
from semialg.results.completions import Completions, Range
from semialg.results.optima import Optima
from semialg.tables.partial_table import PartialTable

_MODULES = {
    "core": "document errors expressions graph limits numbers pattern result systems table",
    "derive": "blocks cells describe description matrices root_sum strata",
    "ideals": "ideal matroid",
    "low_rank": "certificates complete describe filling minors",
    "orbit": "symmetric",
    "reading": "sources",
    "solve": """certificates check complete components optimise quadratic ranges structure tolerance
        verdict""",
    "tensors": "certificates completion conditions describe partial",
}
_OFFERED = {
    "semialg.ideals": "Ideal algebraic_matroid boundary_ideal cycle_ideal elimination_ideal",
    "semialg.reading": "read_pattern read_table",
}
_RENAMED = {
    **{
        f"{kind}Description": "Description"
        for kind in ("Matrix", "Block", "Diagonal", "Tensor", "LowRank")
    },
    "semialg.core.graph.Component": "Block",
    "Quadratic": "RealAlgebraic",
    "SymmetricPolynomial": "SymmetricExpanded",
    "TooLight": "SmallCells",
    "polynomial_from_terms": "expanded_from_terms",
}


def _set_of(table: PartialTable, rank: int, state: Fields, certificate: Any = None) -> Completions:
    listed = [completion.about(table) for completion in state["completions"]]
    return Completions(table, rank).restored(Solutions(state["dimension"], listed, certificate))


def _rebuilt(kind: Any, state: Fields, **changes: Any) -> Any:
    """From the fields alone, since what was cached beside them may have another form now."""
    return kind(
        **{name: state[name] for name in kind.__dataclass_fields__ if name in state} | changes
    )


# The classes whose attributes have changed, each with the way from the old ones to a new object.
_UPGRADES: dict[str, Callable[[Any], Any]] = {
    "Completions": lambda old: Completions(old["table"]),
    "DiagonalCondition": lambda old: Diagonal(
        (p := old["pattern"]).order, tuple(map(p.symbol, p)), not p.is_full
    ),
    "Filling": lambda old: filling(**old),
    "LowRankCompletions": lambda old: _set_of(old["table"], old["rank"], old),
    "Optima": lambda old: _rebuilt(
        Optima, old, completions=[best.about(old["table"]) for best in old["completions"]]
    ),
    "Optimum": lambda old: optimum(None, **old),
    "PartialResult": lambda old: _rebuilt(
        PartialResult, old, boundary=old["boundary"] and tuple(map(Polynomial, old["boundary"]))
    ),
    "Range": lambda old: Range(RealAlgebraic(old["low"]), RealAlgebraic(old["high"])),
    "Structure": lambda old: BlockStructure(old["table"]),
    "TensorCompletion": lambda old: enclosed(**old),
    "TensorCompletions": lambda old: _set_of(old["verdict"].table, 1, old, old["verdict"].given),
}


class _Upgrading:
    """What pickle makes in place of an old object. It turns into the new one."""

    def __setstate__(self, state: Fields) -> None:
        new = _UPGRADES[type(self).__name__](state)
        self.__dict__ = vars(new)
        self.__class__ = type(new)


class _OldModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name == "__all__" and self.__name__ in _OFFERED:
            return _OFFERED[self.__name__].split()
        if name in _UPGRADES:
            return type(name, (_Upgrading,), {})
        name = _RENAMED.get(f"{self.__name__}.{name}", _RENAMED.get(name, name))
        for path, module in list(sys.modules.items()):
            if (
                path.startswith("semialg.")
                and callable(found := vars(module).get(name))
                and found.__module__ == path
            ):
                return found
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")


class _Loader(Loader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """An old module has no code."""


def find_spec(name: str) -> ModuleSpec | None:
    package, _, module = name.removeprefix("semialg.").partition(".")
    if module and module not in _MODULES[package].split():
        return None
    return ModuleSpec(name, _Loader(), is_package=not module)
