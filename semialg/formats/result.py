"""The base of every result: an immutable value that prints, converts and saves."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, ClassVar, Self

from semialg.base.errors import InputError
from semialg.base.pickling import Portable
from semialg.engines.pari import interruptible
from semialg.formats import conversions, text
from semialg.notation.documents import Passage
from semialg.notation.names import letter_of
from semialg.notation.systems import System

KINDS: dict[str, type[Result]] = {}


class Result(Portable):
    """A subclass names its JSON ``kind``, and gives a document, JSON, and perhaps a system."""

    kind: ClassVar[str]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if isinstance(vars(cls).get("kind"), str):
            KINDS[cls.kind] = cls

    def document(self) -> Iterator[Passage]:
        """The result for people, as text and LaTeX export it."""
        raise NotImplementedError

    def summary(self) -> Iterator[Passage]:
        """What the REPL shows. A result that can be huge overrides this, to answer at once."""
        return self.document()

    def mathematics(self) -> Iterator[Passage]:
        """What bare LaTeX takes its formulas from. They must be true without the sentences."""
        return self.document()

    def entry_letter(self) -> str:
        """The letter of the variables that an export may rename, if it has such."""
        return letter_of(self.own_variables())

    def own_variables(self) -> tuple[str, ...]:
        """Those of a polynomial, which a user may have named."""
        return ()

    def system(self) -> System:
        """The result for algebra systems."""
        raise InputError(
            f"this result ({self.kind}) is not a polynomial system; use text, latex or json"
        )

    def _for_conversion(self) -> System:
        """The system, unless it is too large once its definitions are multiplied out."""
        return self.system()

    def command(self) -> list[str] | None:
        """The arguments of the ``semialg`` command that makes this result, if there is one."""
        return None

    def to_json(self) -> dict[str, Any]:
        """The JSON fields. An iterator stands for a list, and is streamed."""
        raise InputError(f"a {self.kind} has no JSON of its own; save the result that it is from")

    def saved(self) -> dict[str, Any]:
        """All that a file of this result alone holds."""
        return {"kind": self.kind, **self.to_json()}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        """The inverse of `to_json`. Malformed fields may raise any lookup, type or value error."""
        raise ValueError("this kind has no JSON")

    def confirm(self, fields: dict[str, Any]) -> None:
        """Raise as `from_json` does if the fields that it made this from say anything false.

        They are compared by meaning. `GaveUpError` says that a limit stopped the comparison.
        """

    def __repr__(self) -> str:
        return "".join(text.render(self.summary())).rstrip("\n")

    def _repr_latex_(self) -> str:
        from semialg.formats.latex import pages

        return pages.for_mathjax(self.summary())

    def _repr_markdown_(self) -> str:
        from semialg.formats.latex import pages

        return pages.for_notebook(self.summary())

    def _latex_(self) -> str:
        from semialg.formats.latex import pages

        return pages.for_sage(self.summary())

    def _latex(self, printer: Any) -> str:
        """What ``sympy.latex`` asks for, as Sage's ``latex`` asks for the one above."""
        return self._latex_()

    def to_sympy(self) -> Any:
        """A SymPy polynomial expression, a list of them for an ideal, or a Boolean formula."""
        return conversions.to_sympy(self._for_conversion())

    def to_flint(self) -> Any:
        """An ``fmpz_mpoly``, a list of them for an ideal, or cells of (polynomial, sign)."""
        return conversions.to_flint(self._for_conversion())

    def to_pari(self) -> Any:
        """The same shapes as `to_flint`, as cypari2 objects."""
        with interruptible():
            return conversions.to_pari(self._for_conversion())

    def to_sage(self) -> Any:
        """A Sage polynomial or ideal, or cells of (polynomial, sign). Works only inside Sage."""
        return conversions.to_sage(self._for_conversion())

    def _sympy_(self) -> Any:
        import sympy

        converted = self.to_sympy()
        return sympy.Tuple(*converted) if isinstance(converted, list) else converted

    def _sage_(self) -> Any:
        return self.to_sage()

    def __pari__(self) -> Any:
        return self.to_pari()
