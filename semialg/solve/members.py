"""What every model's set of completions shares: it lists all its members, or only samples."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from typing import TypeVar

from semialg.core.errors import PartialWarning
from semialg.core.stored import Fields, expect, expect_field

Item = TypeVar("Item")


def members(listed: Sequence[Item], dimension: int) -> Iterator[Item]:
    """For ``__iter__``: the completions that are listed, with a warning if there are others."""
    if dimension > 0:
        warnings.warn(
            f"the completions form an infinite set, of dimension {dimension}, so these are only "
            "samples; .completions gives them without this warning",
            PartialWarning,
            stacklevel=3,
        )
    return iter(listed)


def confirm_size(fields: Fields, dimension: int, count: int | None) -> None:
    """That a saved set has this size, and lists as many completions as it should."""
    expect_field(fields, "dimension", dimension)
    expect_field(fields, "count", count)
    listed = len(fields["completions"])
    expect(listed > 0 if count is None else listed == count, f"it lists {listed} completions")
