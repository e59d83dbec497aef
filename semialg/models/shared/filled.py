"""The filled form of a completion: a number for each unobserved entry.

Those of a segment are saved as rationals and one square root, and any others by the steps that
build them.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from semialg.algebra.real_algebraic import RealAlgebraic, numbers_from_json, numbers_to_json
from semialg.base.shapes import Entry
from semialg.base.stored import Fields, exact, indices
from semialg.models.families.model import Model
from semialg.notation.evaluation import in_pairs
from semialg.tables.partial_table import PartialTable


@dataclass(frozen=True)
class Filled:
    unobserved: Mapping[Entry, RealAlgebraic]

    def __getitem__(self, entry: Entry) -> RealAlgebraic:
        return self.unobserved[entry]

    def beside(self, table: PartialTable) -> dict[Entry, RealAlgebraic]:
        """All the cells, the observed ones included."""
        return {entry: RealAlgebraic(x) for entry, x in table.values.items()} | {**self.unobserved}

    def moved(self, own: PartialTable, other: PartialTable) -> Filled:
        """The same whole table as a filling of other data, if it has that data."""
        if own.shape != other.shape or own.values == other.values:
            return self
        cells = self.beside(own)
        if not all(cells.get(entry) == x for entry, x in other.values.items()):
            return self
        return Filled({entry: x for entry, x in cells.items() if entry not in other.values})

    def completes(self, table: PartialTable, model: Model) -> bool:
        """Whether it fills every gap of the data, to a probability table of the model."""
        if len(self.unobserved) + len(table.values) != math.prod(table.shape):
            return False
        if self.unobserved.keys() != set(table.pattern.unobserved()):
            return False
        cells = self.beside(table)
        is_distribution = (
            all(x >= 0 for x in cells.values()) and in_pairs(operator.add, cells.values()) == 1
        )
        return is_distribution and model.has_table(table.shape, cells)

    def to_json(self) -> dict[str, Any]:
        return {
            "unobserved": list(map(list, self.unobserved)),
            "algebraic": numbers_to_json(self.unobserved.values()),
        }

    @classmethod
    def from_json(cls, fields: Fields) -> Filled:
        if "unobserved" not in fields:
            values = {indices(entry): exact(value) for entry, value in fields["values"]}
            ends = tuple(map(indices, fields["ends"]))
            return cls.on_segment(values, ends, exact(fields["radicand"]))
        entries, numbers = (
            map(indices, fields["unobserved"]),
            numbers_from_json(fields["algebraic"]),
        )
        return cls(dict(zip(entries, numbers, strict=True)))

    # A point of a segment

    @classmethod
    def on_segment(
        cls, values: Mapping[Entry, fmpq], ends: Sequence[Entry], radicand: fmpq
    ) -> Filled:
        """The first of the ``ends`` gains a square root, and the other loses it."""
        unobserved = {entry: RealAlgebraic(value) for entry, value in values.items()}
        for entry, sign in zip(ends, (1, -1) if ends else (), strict=True):
            unobserved[entry] += RealAlgebraic(radicand).sqrt() * sign
        return cls(unobserved)

    @property
    def is_on_segment(self) -> bool:
        """Whether `on_segment` can make it."""
        if not all(x.is_quadratic for x in self.unobserved.values()):
            return False
        roots = [x - x.a for x in self.unobserved.values() if x.b]
        return not roots or (len(roots) == 2 and roots[0] == -roots[1])

    @property
    def rational_parts(self) -> dict[Entry, fmpq]:
        return {entry: x.a for entry, x in self.unobserved.items()}

    @property
    def ends(self) -> tuple[Entry, ...]:
        signed = sorted((-x.b, entry) for entry, x in self.unobserved.items() if x.b)
        return tuple(entry for _, entry in signed)

    @property
    def radicand(self) -> fmpq:
        return max((x.b**2 * x.D for x in self.unobserved.values()), default=fmpq(0))

    def segment_json(self) -> dict[str, Any]:
        values = [[list(entry), str(value)] for entry, value in self.rational_parts.items()]
        return {"values": values, "ends": self.ends, "radicand": str(self.radicand)}
