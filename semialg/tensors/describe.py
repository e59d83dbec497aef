"""The description of a tensor pattern, or what can be proved when there is none here."""

from __future__ import annotations

from contextlib import suppress

from semialg.core.errors import GaveUpError, LimitError
from semialg.core.graph import Entry
from semialg.core.pattern import Pattern
from semialg.core.progress import progress
from semialg.derive.description import Alternatives, ByZeroSets, Description
from semialg.derive.zeros import zero_sets
from semialg.tensors.conditions import positive_conditions
from semialg.tensors.partial import PartialError


class TensorDescription(ByZeroSets):
    """Each stratum has constant mass, is diagonal, or has one parameter."""

    def positive_conditions(self, support: tuple[Entry, ...], free: bool) -> Alternatives:
        return positive_conditions(self.pattern, support, free)


def describe_tensor(pattern: Pattern, positive: bool) -> Description:
    """The complete description. Raises `PartialError` if some stratum is out of reach."""
    description = TensorDescription(pattern, positive)
    strata: list[tuple[Entry, ...]] = [()]
    if not positive:
        # With too many strata to list, only the positive cell is shown, and exports refuse.
        with suppress(LimitError):
            strata = zero_sets(pattern)
    for zeros in progress(strata, "strata", len(strata)):
        try:
            next(description.cells_with(zeros), None)
        except GaveUpError as error:
            where = f"with {' = '.join(map(pattern.name, zeros))} = 0, " if zeros else ""
            advice = "--positive describes the positive data, and " if zeros else ""
            reason = f"{where}{error}; {advice}semialg check decides given data"
            raise PartialError(pattern, reason) from None
    return description
